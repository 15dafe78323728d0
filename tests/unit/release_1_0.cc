// Calls that programs written for release 1.0 make, and that have since gained another form.

#include <saiga/postprocess/field_sampling.h>
#include <saiga/postprocess/melt_pools.h>
#include <saiga/postprocess/melt_tracker.h>
#include <saiga/postprocess/output_times.h>
#include <saiga/postprocess/rim_flux.h>
#include <saiga/space/quadrature.h>

namespace
{
  using namespace saiga;

  template <typename Result, typename Expected>
  constexpr bool gives = std::is_same_v<Result, Expected>;

  using Field = const TemperatureField;
  static_assert(gives<decltype(sample_field(std::declval<Field &>(), 0.)), vtk::Grid>);
  static_assert(gives<decltype(rim_fluxes(std::declval<Field &>(), 1., 0.)), std::vector<RimFlux>>);
  static_assert(gives<decltype(find_melt_pools(std::declval<Field &>(), 0., 1., 1., {})),
                      std::vector<MeltPool>>);
  static_assert(gives<decltype(std::declval<MeltTracker &>().follow(std::declval<Field &>())),
                      std::vector<MeltEvent>>);
  static_assert(
    gives<decltype(std::declval<OutputTimes &>().take(std::declval<Field &>())), OutputTimes::Due>);

  [[maybe_unused]] Vec3
  bind_three_names(SurfacePoint &point)
  {
    auto [unit, position, area]                         = point;
    auto &[own_unit, own_position, own_area]            = point;
    const auto [fixed_unit, fixed_position, fixed_area] = point;
    return own_area                                     = area + fixed_area;
  }

  [[maybe_unused]] double
  bind_first_members(const Material &material, Laser &laser, const Pulse &pulse)
  {
    const auto &[k, c, rho, platform, liquidus]                 = material;
    auto &[power, speed, absorptivity, radius, interval]        = laser;
    const auto [time, place, energy, spot, beam, stretch, pace] = pulse;
    return power                                                = k * energy;
  }
} // namespace
