#pragma once

#include <saiga/correction/adaptivity.h>
#include <saiga/correction/correction.h>
#include <saiga/simulation/case.h>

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
      /// If it is given, `correction` counts from the bottom's temperature at this time, which a
      /// new layer has.
      std::optional<double> appearance{};
    };

    /// Plans the mesh, which may refuse the input, but assembles nothing yet. @p adaptivity is
    /// null for a fixed mesh.
    LayerSolver(const Case                &setup,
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

    /// The σ from which pulses are handed over to T̂.
    double
    hand_over_sigma() const
    {
      return sigma;
    }

    /// The space of the mesh that was planned.
    std::shared_ptr<const Space>
    planned_space() const
    {
      return make_space(planned);
    }

    /// Solves consecutive steps on one mesh, which an adaptive run first fits to them.
    std::vector<Solution>
    advance(const std::vector<TimeStep> &steps);

    Correction &
    correction();

    /// In J: what the part would hold at the bottom's temperature when this layer appeared.
    double
    platform_heat();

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

    const Case &setup;
    Adaptivity *adaptivity;
    /// See Adaptivity::LayerContext.
    double                      cold_start;
    std::shared_ptr<const Part> built;
    WallSurvey                  walls;
    CellTree                    planned;
    /// For an adaptive run. See Adaptivity::LayerContext.
    std::optional<CellTree> coarsest;
    double                  sigma, heat_at_platform = 0;
    /// What T̂ is projected from when the mesh changes.
    std::optional<Inheritance>  origin;
    std::unique_ptr<Correction> solver;
  };
} // namespace saiga
