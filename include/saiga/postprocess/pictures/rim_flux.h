#pragma once

#include <saiga/postprocess/pictures/window_budget.h>

namespace saiga
{
  /// The heat flux out of the wall at a point of the top's rim, in W/m². For an adiabatic wall the
  /// two parts cancel.
  struct RimFlux
  {
    int loop;
    /// The distance along the loop, and the length of rim that the point stands for.
    double distance, length;
    Vec3   position;
    double analytic, correction;
    /// The outward normal of the wall.
    Vec3 normal;
  };

  /// Points along the whole rim, which are denser where the field is steep. Collective.
  std::vector<RimFlux>
  rim_fluxes(const Scene &scene, double time, WindowBudget &budget);

} // namespace saiga
