#include "emitter.h"

#include <saiga/scan/moves.h>

namespace saiga
{
  Emitter::Emitter(const ScanPath &path, const std::size_t number, Laser given)
    : beam(path.beams[number])
    , number(int(number))
    , laser(std::move(given))
    , least_radius(laser.scaling.spot_factor * spot_radius_of(beam, laser))
  {
    if (!laser.shape)
      return;
    profile      = std::make_unique<const BeamProfile>(*laser.shape, least_radius);
    least_radius = profile->least_radius;
    if (profile->spots(0).size() == 1 && profile->extent == 0)
      profile.reset();
  }

  std::shared_ptr<const std::vector<Emitter>>
  Emitter::all_of(const ScanPath &path, const Laser &laser)
  {
    auto all = std::make_shared<std::vector<Emitter>>();
    for (std::size_t number = 0; number < path.beams.size(); ++number)
      all->emplace_back(path, number, laser);
    return all;
  }

  double
  Emitter::absorbed_power(const Move &move) const
  {
    return laser.absorptivity_at(setting_of(move, beam, laser)) * move.power;
  }

  double
  Emitter::absorbed_energy(const std::size_t first,
                           const std::size_t past,
                           const double      start,
                           const double      end) const
  {
    const std::vector<Move> &moves  = beam.moves;
    double                   energy = 0;
    for (std::size_t m = first; m < past && moves[m].start < end; ++m)
      energy +=
        absorbed_power(moves[m]) * (std::min(end, moves[m].end) - std::max(start, moves[m].start));
    return energy;
  }

  Pulse
  Emitter::pulse(const Move  &move,
                 const double time,
                 const double energy,
                 const double stretch_duration) const
  {
    const Laser::Setting setting = setting_of(move, beam, laser);
    return {time,
            move.at(time),
            energy,
            least_radius,
            number,
            stretch_duration,
            setting.speed,
            laser.depth_at(setting),
            profile.get()};
  }
} // namespace saiga
