#pragma once

#include <saiga/algebra/linear_system.h>
#include <saiga/simulation/case.h>
#include <saiga/space/space.h>
#include <saiga/space/wall_survey.h>
#include <saiga/windows/nonlinear/source_samples.h>
#include <saiga/windows/problem.h>

namespace saiga
{
  /// The Problem of a case that is solved without windows, and what its layers' meshes share.
  struct MeshProblem : Problem
  {
    /// @p setup must outlive us.
    explicit MeshProblem(const Case &setup);

    const Case          &setup;
    const SolverSettings solver_settings;

    /// In m: the cells that follow an alloy's pool, or infinity.
    const double pool_size;

    /// Whether the rule must find the inner edges. An indicator finds them itself, and the other
    /// rules are those of a study.
    const bool minds_edges;

    /// In m: the planes across x, y and z in which a sliced part has kinks.
    std::array<std::vector<double>, 3> planes;
  };

  /// The planned mesh of one layer of several is too large. All ranks find that alike.
  class LayerTooLarge : public MeshTooLarge
  {
  public:
    using MeshTooLarge::MeshTooLarge;
  };

  /// The mesh of the part as it is built up to one layer, and the scales that follow from it.
  struct LayerPlan
  {
    /// It may refuse the input, and does not communicate. The @p problem must outlive us.
    LayerPlan(const MeshProblem &problem, int layer, bool is_adaptive = false);

    /// The case's functions on these @p cells of the part. Collective.
    std::shared_ptr<const Space>
    space(const CellTree &cells) const;

    const MeshProblem                &problem;
    const int                         layer;
    const std::shared_ptr<const Part> part;
    const WallSurvey                  survey;
    const CellTree                    tree;

    /// Only if it is adaptive. See Adaptivity::LayerContext.
    std::optional<CellTree> coarsest;

    /// The age at which the largest cells can carry a pulse, or infinity if T̃ is to keep all.
    double spreading_time = infinity;

    /// No step is longer while pulses fire.
    double longest_lit_step;

    /// How the NonlinearTerm sees T̃.
    SourceSamples::Smoothing smoothing;
  };
} // namespace saiga
