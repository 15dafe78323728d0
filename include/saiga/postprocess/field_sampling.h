#pragma once

#include <saiga/postprocess/scene.h>
#include <saiga/postprocess/vtk.h>

namespace saiga
{
  /// This rank's share of the cells, with `temperature`, `analytic` and `correction`. They are cut
  /// finely enough to show each pulse. Collective.
  vtk::Grid
  sample_field(const Scene &scene, const Material &material, double time);

  /// The same for one step on the whole part, and the cells that this rank owns. Not collective.
  vtk::Grid
  sample_field(const TemperatureField &field, double time);

  /// This rank's cells, with their `level`, `size` and `rank`.
  vtk::Grid
  sample_mesh(const Space &space);
} // namespace saiga
