#include <saiga/windows/grids/pool_scale.h>

#include "scan/emitter.h"

namespace saiga
{
  namespace
  {
    /// The radius of the melt pool of a steady track of such pulses as @p pulse, which has the
    /// energy of one second, roughly. It is the smaller of the half width and the depth.
    double
    pool_radius(const Pulse &pulse, const Material &material)
    {
      // A beam that melts little or nothing is still hot over this share of its radius.
      constexpr double least_share = 0.4;

      // Rosenthal's point source melts a half circle. These are the squares of its radius for a
      // fast beam and for a standing one.
      const double rise = material.liquidus_temperature - material.platform_temperature,
                   fast = 2 * pulse.energy /
                          (pi * std::exp(1.) * material.heat_capacity() * rise * pulse.speed),
                   standing = std::pow(pulse.energy / (2 * pi * material.conductivity * rise), 2),
                   square   = 1 / (1 / fast + 1 / standing);

      // A beam that is not round spreads the same area over an ellipse.
      const double wide  = pulse.spot_radius + excess_reach(pulse, 0).x,
                   ratio = (2 * square + wide * wide) / (2 * square + std::pow(depth_of(pulse), 2));
      return std::max(std::sqrt(square) * std::pow(std::min(ratio, 1 / ratio), 0.25),
                      least_share * pulse.spot_radius);
    }
  } // namespace

  double
  pool_cell_size(const PulseTrains &trains, const Material &material, const Scales &scales)
  {
    // At an accuracy of 1 %, R is this share of the pool's radius. Against finite volumes, the
    // pool's sides and the temperatures around them are then within that.
    constexpr double share_of_pool = 0.55;

    // The mean is geometric, with the energy as the weight.
    double logarithms = 0, total = 0;
    for (std::size_t beam = 0; beam < trains.path.beams.size() && material.transform; ++beam)
      for (const Move &move : trains.path.beams[beam].moves)
        if (const double power = trains.emitter(beam).absorbed_power(move); power > 0)
          {
            const double energy = power * (move.end - move.start);
            logarithms +=
              energy *
              std::log(pool_radius(trains.emitter(beam).pulse(move, move.start, power), material));
            total += energy;
          }
    return total == 0 ? infinity :
                        share_of_pool * std::exp(logarithms / total) / scales.resolution_per_size *
                          scales.pool_factor;
  }
} // namespace saiga
