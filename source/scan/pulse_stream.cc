#include <saiga/scan/pulse_stream.h>

#include "base/sorting.h"
#include "emitter.h"
#include "stretches.h"

namespace saiga
{
  PulseStream::PulseStream(const ScanPath &path, const Laser &laser, const double start)
    : path(&path)
    , laser(laser)
    , emitters(Emitter::all_of(path, laser))
    , cursors(path.beams.size())
  {
    for (std::size_t beam = 0; beam < cursors.size(); ++beam)
      {
        const std::vector<Move> &moves = path.beams[beam].moves;
        const auto               first = std::partition_point(
          moves.begin(), moves.end(), [&](const Move &move) { return move.start < start; });
        start_stretch(beam, first - moves.begin());
      }
  }

  void
  PulseStream::start_stretch(const std::size_t beam, const std::size_t first)
  {
    const std::vector<Move> &moves = path->beams[beam].moves;
    cursors[beam]                  = {};
    if (first >= moves.size())
      return;
    const std::size_t past  = end_of_stretch(moves, first);
    const double      start = moves[first].start,
                 count      = pulses_in(moves[past - 1].end - start, laser.pulse_interval);
    cursors[beam]           = {first, past, first, 0, count, start};
  }

  double
  PulseStream::next_time() const
  {
    double time = infinity;
    for (const Cursor &cursor : cursors)
      time = std::min(time, cursor.time);
    return time;
  }

  Pulse
  PulseStream::take()
  {
    if (next_time() == infinity)
      throw std::out_of_range("the path has no more pulses.");
    const auto cursor = std::min_element(cursors.begin(), cursors.end(), less_by(&Cursor::time));
    const std::size_t        beam  = cursor - cursors.begin();
    const std::vector<Move> &moves = path->beams[beam].moves;
    const double             start = moves[cursor->first].start, end = moves[cursor->past - 1].end;
    const bool               is_last = ++cursor->number == cursor->count;
    const double             from    = cursor->time,
                 to = is_last ? end : start + cursor->number * laser.pulse_interval;

    while (cursor->current + 1 < cursor->past && moves[cursor->current].end <= from)
      ++cursor->current;
    const Emitter &emitter = (*emitters)[beam];
    const Pulse    pulse =
      emitter.pulse(moves[cursor->current],
                    from,
                    emitter.absorbed_energy(cursor->current, cursor->past, from, to),
                    end - start);

    cursor->time = to;
    if (is_last)
      start_stretch(beam, cursor->past);
    return pulse;
  }

  double
  PulseStream::count(const ScanPath &path, const double interval, const double end)
  {
    double total = 0;
    for (const Beam &beam : path.beams)
      for (std::size_t first = 0, past = 0;
           first < beam.moves.size() && beam.moves[first].start <= end;
           first = past)
        {
          past               = end_of_stretch(beam.moves, first);
          const double start = beam.moves[first].start;
          total += std::min(pulses_in(beam.moves[past - 1].end - start, interval),
                            std::floor((end - start) / interval + interval_rounding) + 1);
        }
    return total;
  }
} // namespace saiga
