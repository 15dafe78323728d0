#pragma once

#include <saiga/postprocess/temperature_field.h>
#include <saiga/postprocess/vtk.h>

namespace saiga
{
  /// This rank's cells with `temperature`, `analytic` and `correction`. They are cut finely enough
  /// to show each pulse.
  vtk::Grid
  sample_field(const TemperatureField &field, double time);

  /// This rank's cells, with their `level`, `size` and `rank`.
  vtk::Grid
  sample_mesh(const Space &space);
} // namespace saiga
