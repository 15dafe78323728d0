#pragma once

#include <saiga/windows/loads/wall_load.h>

namespace saiga
{
  /// One point of the quadrature in time for a pulse's flux through the walls. At x, that is
  /// weight · (x - center) · exp(-sharpness · |x - center|²).
  struct FluxField
  {
    /// From the centre of the walls' box.
    std::array<float, 3> center;
    float                sharpness;
    /// The sharpness downward over that sideways. The z of both x - center is scaled by it once.
    float flatness;

    /// For the two rows of the loads of a step.
    std::array<float, 2> weights;
    int                  step;
  };

  /// The flux of old pulses changes slowly. It is sampled at this many Gauss points of all the
  /// steps, which count as further steps.
  constexpr int n_flux_samples = 5;

  enum class Integrand
  {
    /// The flux to four digits, which is more than the usual quadrature has.
    rough_flux,

    /// The same to seven.
    flux,

    /// α times the field itself.
    value
  };

  /// The `integrand` of `some` of the `fields`, on one tile.
  struct TileFlux
  {
    const std::vector<FluxField> &fields;
    const std::vector<int>       &some;
    Integrand                     integrand;

    /// It is relative to the `center`, which counts as the fields' do, and in the `unit`.
    const WallTile::Quadrature &quadrature;
    Vec3                        center;
    double                      unit;
  };

  /// Adds that, times each function of the tile's cell, to the rows of @p loads.
  void
  add_tile_loads(const TileFlux &tile, Dense<float> &loads);
} // namespace saiga
