#pragma once

#include <saiga/postprocess/scenes/window_scene.h>
#include <saiga/simulation/simulator.h>
#include <saiga/windows/grids/grid_plan.h>

#include <map>
#include <set>

namespace saiga
{
  /// For a coarse whole-part level with windows: it moves the coarse solver on, and each scene is
  /// some of a TimeSlab.
  class WindowSimulation final : public Simulator
  {
  public:
    /// @p setup must outlive us. The @p discretization replaces its own.
    WindowSimulation(const Case           &setup,
                     const Discretization &discretization,
                     CoarseGrid            grid,
                     NextLook              next_look);

    /// The grid that a state was @p saved on.
    static CoarseGrid
    grid_of(const Case &setup, const Json &saved);

    /// The coarse solver's states as some layers appeared, by those layers. Another simulation can
    /// take over from there.
    using Origins = std::map<int, CoarseSolver::State>;

    /// `origins` gains the wanted layers as they appear.
    std::set<int> wanted_origins;
    Origins       origins;

    /// An origin for a @p layer above the first, with no heat in the part.
    CoarseSolver::State
    cold_origin(int layer) const;

    /// Goes on from an origin of a simulation on another @p grid, whose knots are among ours.
    void
    skip_to(const CoarseSolver::State &origin, const CoarseGrid &grid);

    bool
    advance(const Observer &observe) override;

    void
    finish(const Observer &observe) override;

    /// The entry `windows` of summary.json.
    Json
    summary() const;

    Json
    save() override;

    /// Goes on from a @p saved state, which may be one that it has passed. The case's path may have
    /// changed from that state's time on, in the powers and times of its moves and layers.
    void
    restore(const Json &saved) override;

    const Hierarchy &
    levels() const
    {
      return hierarchy;
    }

  private:
    /// Returns the scene's end.
    double
    show(bool is_last, const Observer &observe);

    const std::shared_ptr<const WallDistance> &
    wall_distance();

    const Case                         &setup;
    NextLook                            next_look;
    Hierarchy                           hierarchy;
    CoarseSolver                        coarse_solver;
    std::shared_ptr<const BuiltPart>    built;
    std::shared_ptr<const WallDistance> walls;

    /// See WindowScene::space().
    std::unique_ptr<Space> drawing;

    double solutions = 0;
  };
} // namespace saiga
