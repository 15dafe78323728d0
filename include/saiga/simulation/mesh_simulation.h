#pragma once

#include <saiga/simulation/layer_solver.h>
#include <saiga/simulation/simulator.h>
#include <saiga/simulation/step_planner.h>

namespace saiga
{
  /// For a whole-part level that is fine enough to need no windows. Each step is a scene. T̃ keeps
  /// the pulses of a layer until all have spread, or the next layer appears.
  class MeshSimulation final : public Simulator
  {
  public:
    explicit MeshSimulation(const Case &setup);

    /// After LayerTooLarge, the state can still be saved.
    bool
    advance(const Observer &observe) override;

    void
    finish(const Observer &observe) override;

    Json
    save() override;

    void
    restore(const Json &saved) override;

  private:
    void
    start_layer(int layer, std::optional<LayerSolver::Inheritance> inheritance);

    /// T̃ becomes the pulses of the layer that fire from a @p time on.
    void
    start_young_heat(double time);

    /// T̃ now, for T̂ to take over.
    Gaussians
    young_fields() const;

    /// Whether T̃ has heat at a @p time, all of which the mesh can carry, and no more will come
    /// soon.
    bool
    has_spread(double time) const;

    void
    solve(const std::vector<TimeStep> &steps, const Observer &observe);

    /// Enters the pulses that fire between two times in the account.
    void
    absorb(double start, double end);

    const Case                  &setup;
    const MeshProblem            problem;
    std::unique_ptr<Adaptivity>  adaptivity;
    std::unique_ptr<LayerSolver> solver;
    std::optional<StepPlanner>   planner;
    std::optional<RecentSources> young;

    /// No step passes this time.
    double stop = infinity;
  };
} // namespace saiga
