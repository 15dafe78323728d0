#pragma once

#include <saiga/correction/error_indicator.h>
#include <saiga/space/discretization.h>
#include <saiga/space/size_rule.h>

#include <optional>

namespace saiga
{
  /// Judges a mesh by the steps that were solved on it.
  class Adaptivity
  {
  public:
    /// So many steps share a mesh, and are solved again if it was too coarse.
    static constexpr std::size_t steps_per_window = 64;

    static void
    declare_parameters(Parameters &parameters);
    Adaptivity(const Parameters     &parameters,
               const Discretization &discretization,
               const Material       &material);

    /// A mesh that suits the @p steps better, or nothing if theirs will do. Collective.
    std::optional<CellTree>
    improve(const std::vector<Solution> &steps, const WallSurvey &survey, bool may_coarsen);

    /// The largest T̂ - T_c in the steps that were accepted. Errors are measured against it.
    double peak = 0;

  private:
    std::unique_ptr<ErrorIndicator> indicator;
    Discretization                  discretization;
    Material                        material;
  };
} // namespace saiga
