#pragma once

#include <saiga/correction/error_indicator.h>
#include <saiga/space/discretization.h>
#include <saiga/space/size_rule.h>

#include <optional>

namespace saiga
{
  /// Judges a mesh by the steps that were solved on it. Making a mesh costs as much as a thousand
  /// steps, so one serves a long span of steps, which is solved again if the mesh was too coarse.
  class Adaptivity
  {
  public:
    /// What stays the same for all spans of a layer.
    struct LayerContext
    {
      const WallSurvey &survey;
      /// No mesh gets coarser than this one, so that each is half ready for the path still to come.
      const CellTree &coarsest;
      /// When the layer appeared, cold, on warm ones. For the first layer, minus infinity.
      double cold_start;
    };

    static void
    declare_parameters(Parameters &parameters);
    Adaptivity(const Parameters     &parameters,
               const Discretization &discretization,
               const Material       &material);

    /// Whether a span of @p steps, on a mesh with @p n_dofs, can take no more.
    static bool
    is_full(const std::vector<TimeStep> &steps, int n_dofs);

    /// A mesh that suits the @p steps better, or nothing if theirs will do. Collective.
    std::optional<CellTree>
    improve(const std::vector<Solution> &steps, const LayerContext &layer, bool may_coarsen);

    /// The largest T̂ - T_c in the steps that were accepted. Errors are measured against it.
    double peak = 0;

  private:
    struct CellError
    {
      /// In K: the cell's error, and the rise of T̂ in it.
      double error, rise;
      /// Whether the cell is smaller than a smooth wall should need.
      bool is_small;
    };

    CellError
    estimate(int cell, const std::vector<const Solution *> &steps, const LayerContext &layer) const;

    /// Ends the refinement of small cells where it would run away, by capping their @p excess.
    void
    limit_small_cells(const Space                  &space,
                      const std::vector<CellError> &estimates,
                      const LayerContext           &layer,
                      std::vector<double>          &excess);

    std::unique_ptr<ErrorIndicator> indicator;
    std::string                     indicator_place;
    Discretization                  discretization;
    Material                        material;
    bool                            has_warned = false;
  };
} // namespace saiga
