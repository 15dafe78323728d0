#include <saiga/simulation/mesh_simulation.h>
#include <saiga/simulation/window_simulation.h>

namespace saiga
{
  std::unique_ptr<Simulator>
  Simulator::make(const Case &setup, NextLook next_look, const Json &saved)
  {
    if (saved.is_null() ? !setup.uses_windows() : !saved.contains("carrier"))
      return std::make_unique<MeshSimulation>(setup);
    return std::make_unique<WindowSimulation>(
      setup,
      setup.discretization,
      saved.is_null() ? planner_for(setup).plan() : WindowSimulation::grid_of(setup, saved),
      std::move(next_look));
  }
} // namespace saiga
