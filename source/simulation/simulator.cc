#include <saiga/simulation/window_simulation.h>

namespace saiga
{
  std::unique_ptr<Simulator>
  Simulator::make(const Case &setup, NextLook next_look, const Json &saved)
  {
    if (saved.is_null() ? !setup.uses_windows() : !saved.contains("carrier"))
      return on_one_mesh(setup);
    return std::make_unique<WindowSimulation>(
      setup,
      setup.discretization,
      saved.is_null() ? plan_grid(setup.problem_data(setup.discretization)) :
                        WindowSimulation::grid_of(setup, saved),
      std::move(next_look));
  }
} // namespace saiga
