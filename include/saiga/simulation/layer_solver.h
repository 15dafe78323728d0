#pragma once

#include <saiga/correction/adaptivity.h>
#include <saiga/simulation/case.h>
#include <saiga/simulation/correction.h>
#include <saiga/simulation/mesh_problem.h>

namespace saiga
{
  /// The planned mesh of one layer of several is too large. All ranks find that alike.
  class LayerTooLarge : public MeshTooLarge
  {
  public:
    using MeshTooLarge::MeshTooLarge;
  };

  /// T̂ on the part as it is built up to one layer. All calls are collective.
  class LayerSolver
  {
  public:
    /// The heat that a layer takes over from those below.
    struct Inheritance
    {
      Field     correction;
      Gaussians pulses;
      /// When the layer covered that heat. Nothing if only the mesh changes.
      std::optional<double> appearance{};
    };

    /// Plans the mesh, which may refuse the input, but assembles nothing yet. @p adaptivity is
    /// null for a fixed mesh.
    LayerSolver(const MeshProblem         &problem,
                int                        layer,
                Adaptivity                *adaptivity,
                std::optional<Inheritance> inheritance = {});

    const Part &
    part() const
    {
      return *built;
    }

    const WallSurvey &
    survey() const
    {
      return walls;
    }

    std::shared_ptr<const WallDistance>
    wall_distance() const;

    /// The age at which the largest cells can carry a pulse, or infinity if T̃ is to keep all.
    double
    spreading_time() const;

    double
    longest_lit_step() const;

    /// How the NonlinearTerm sees T̃.
    SourceSamples::Smoothing
    smoothing() const;

    /// The space of the mesh that was planned.
    std::shared_ptr<const Space>
    planned_space() const
    {
      return make_space(planned);
    }

    /// Solves consecutive steps on one mesh, which an adaptive run first fits to them.
    std::vector<Solution>
    advance(const std::vector<TimeStep> &steps, const RecentSources &young);

    /// Adds the @p fields, which leave T̃, to T̂.
    void
    take_over(const Gaussians &fields);

    Correction &
    correction();

    /// In J: what the new metal brought when this layer appeared.
    double
    added_heat();

    /// The mesh and T̂, for any number of ranks.
    Json
    save();
    void
    restore(const Json &saved);

  private:
    std::shared_ptr<const Space>
    make_space(const CellTree &tree) const;
    void
    move_to(const CellTree &tree);

    const Case          &setup;
    const MeshProblem   &problem;
    const SolverSettings settings;
    Adaptivity          *adaptivity;
    /// See Adaptivity::LayerContext.
    double cold_start;

    std::shared_ptr<const Part> built;
    WallSurvey                  walls;
    CellTree                    planned;
    /// For an adaptive run. See Adaptivity::LayerContext.
    std::optional<CellTree> coarsest;
    double                  largest_size, added = 0;
    /// What T̂ is projected from when the mesh changes.
    std::optional<Inheritance>  origin;
    std::unique_ptr<Correction> solver;
  };
} // namespace saiga
