#include <saiga/base/tolerances.h>
#include <saiga/scan/pulse_trains.h>

#include "emitter.h"
#include "stretches.h"

namespace saiga
{
  namespace
  {
    std::vector<Move>::const_iterator
    first_that_ends_after(const std::vector<Move> &moves, const double time)
    {
      return std::partition_point(
        moves.begin(), moves.end(), [&](const Move &move) { return move.end < time; });
    }
  } // namespace

  PulseTrain
  PulseTrain::during(const double start, const double end) const
  {
    const auto number_at = [&](const double time) {
      return std::int64_t(std::min(pulses_before(time - first.time, interval), double(count)));
    };
    return part(number_at(start), std::max(number_at(start), number_at(end)));
  }

  PulseTrains::PulseTrains(const ScanPath &path, const Laser &laser)
    : path(path)
    , laser(laser)
    , interval(laser.pulse_interval)
    , emitters(Emitter::all_of(path, laser))
  {
    for (const Beam &beam : path.beams)
      for (auto &firsts = stretches.emplace_back(1, 0); firsts.back() < beam.moves.size();)
        firsts.push_back(end_of_stretch(beam.moves, firsts.back()));
  }

  /// The heat under the beam builds up in the time τ, with 1/τ = α/σ² + v/σ. Where its flank lies
  /// on a wall, T̂ sets in like the root of the time after each pulse. That leaves a ripple of about
  /// 0.14 (h/τ)^(3/2) of the peak for the interval h, and less elsewhere.
  PulseTrains::PulseTrains(const ScanPath &path,
                           const Laser    &laser,
                           const double    diffusivity,
                           const double    accuracy)
    : PulseTrains(path, laser)
  {
    constexpr double ripple = 0.14;

    if (!laser.is_continuous)
      return;
    const double sigma = sizes().least / 2, tau = sigma / (diffusivity / sigma + top_speed());
    interval = std::clamp(tau * std::pow(Tolerances(accuracy).ripple_error / ripple, 2. / 3),
                          least_pulse_interval,
                          laser.pulse_interval);
  }

  double
  PulseTrains::top_speed() const
  {
    double speed = 0;
    for (const Beam &beam : path.beams)
      for (const Move &move : beam.moves)
        speed = std::max(speed, speed_of(move));
    return std::min(speed, most_speed);
  }

  Range
  PulseTrains::sizes() const
  {
    Range found{infinity, 0};
    for (std::size_t beam = 0; beam < path.beams.size(); ++beam)
      {
        const Pulse any = emitter(beam).pulse({0, 1, {}, {laser.speed}, laser.power}, 0, 0);
        found.most      = std::max(found.most, any.spot_radius);
        found.least     = std::min(found.least, any.spot_radius);
        for (const Move &move : path.beams[beam].moves)
          {
            found.least =
              std::min(found.least, finest_radius(emitter(beam).pulse(move, move.start, 0)));
            if (laser.scaling.depth_exponents.is_zero())
              break;
          }
      }
    return found;
  }

  const Emitter &
  PulseTrains::emitter(const std::size_t number) const
  {
    return (*emitters)[number];
  }

  /// All pulses that fire in a move are alike, but for the last, which may reach into the next.
  void
  PulseTrains::append_trains(const std::size_t        beam,
                             const std::size_t        number,
                             std::vector<PulseTrain> &trains) const
  {
    // A last pulse whose energy is that of the others to this share stays in their train.
    constexpr double energy_rounding = 1e-9;

    const std::vector<Move> &moves  = path.beams[beam].moves;
    const Move              &move   = moves[number];
    const Emitter           &source = emitter(beam);
    if (laser.is_continuous)
      {
        const double count = pulses_in(move.end - move.start, interval),
                     step  = (move.end - move.start) / count;
        return trains.push_back(
          {source.pulse(move, move.start + step / 2, source.absorbed_power(move) * step),
           (move.to - move.from) / count,
           step,
           std::int64_t(count)});
      }

    const auto past = std::upper_bound(stretches[beam].begin(), stretches[beam].end(), number);

    const double start = moves[past[-1]].start, end = moves[*past - 1].end,
                 total = pulses_in(end - start, interval),
                 from  = pulses_before(move.start - start, interval),
                 to    = number + 1 == *past ? total : pulses_before(move.end - start, interval);
    if (to <= from)
      return;

    const Vec3       velocity = (move.to - move.from) / (move.end - move.start);
    const double     time     = start + from * interval;
    const PulseTrain all{
      source.pulse(move, time, source.absorbed_power(move) * interval, end - start),
      interval * velocity,
      interval,
      std::int64_t(to - from)};

    PulseTrain last   = all.part(all.count - 1, all.count);
    last.first.energy = source.absorbed_energy(
      number, *past, last.first.time, to == total ? end : start + to * interval);
    if (std::abs(last.first.energy - all.first.energy) <= energy_rounding * all.first.energy)
      trains.push_back(all);
    else
      trains.insert(trains.end(), {all.part(0, all.count - 1), last});
  }

  std::vector<PulseTrain>
  PulseTrains::during(const double start, const double end) const
  {
    // Moves are sought well beyond the rounding that decides which of them a pulse belongs to.
    constexpr double margin = 1e-5;
    static_assert(margin > interval_rounding);

    const double            slack = margin * interval;
    std::vector<PulseTrain> all, found;
    for (std::size_t beam = 0; beam < path.beams.size(); ++beam)
      {
        const std::vector<Move> &moves = path.beams[beam].moves;
        for (auto move = first_that_ends_after(moves, start - slack);
             move != moves.end() && move->start < end + slack;
             ++move)
          append_trains(beam, move - moves.begin(), all);
      }
    for (const PulseTrain &train : all)
      if (const PulseTrain some = train.during(start, end); some.count > 0 && some.first.energy > 0)
        found.push_back(some);
    return found;
  }

  double
  PulseTrains::unfired_energy(const double time, const double fired) const
  {
    if (!laser.is_continuous)
      return 0;
    const double from   = std::min(time, fired) - interval;
    double       energy = 0;
    for (const PulseTrain &train : during(from, time + interval))
      energy +=
        train.first.energy *
        std::clamp((time - train.first.time) / train.interval + 0.5, 0., double(train.count));
    for (const PulseTrain &train : during(from, fired))
      energy -= train.first.energy * double(train.count);
    return energy;
  }

  bool
  PulseTrains::is_lit(const double start, const double end) const
  {
    return std::any_of(path.beams.begin(), path.beams.end(), [&](const Beam &beam) {
      const auto move = first_that_ends_after(beam.moves, start);
      return move != beam.moves.end() && move->start <= end;
    });
  }
} // namespace saiga
