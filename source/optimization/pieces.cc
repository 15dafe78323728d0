#include <saiga/optimization/pieces.h>
#include <saiga/tracks/steady_pool.h>

#include <map>

#include "scan/stretches.h"

namespace saiga
{
  namespace
  {
    /// A segment lasts about this share of the time in which the pool follows a change of power. So
    /// does a piece that has no given length.
    constexpr double segment_share = 0.5;

    /// Each takes about 400 bytes, and a millisecond or more.
    constexpr double most_segments = 2e7;

    /// A lone steady track of the target depth, in closed form.
    struct LoneTrack
    {
      /// See Piece and Segment.
      double power, steepness, lag, segment_duration;
    };

    /// Those of the speeds and spots of a path.
    struct LoneTracks
    {
      const Case &setup;
      const Goal &goal;

      /// An alloy's pool is not that of its mean properties, so the rise that counts as melting is
      /// the one that gives the usual track its simulated depth.
      const double
        melting = goal.lone_depth > 0 ?
                    steady_peak(goal.usual, setup.laser, setup.material, goal.lone_depth).rise :
                    setup.material.liquidus_temperature - setup.material.platform_temperature;

      std::map<std::pair<double, double>, LoneTrack> known{};

      /// A beam that stands counts as if it had the usual speed.
      const LoneTrack &
      of(const Move &move, const Beam &beam)
      {
        // Speeds within this share are the same.
        constexpr double rounding = 0.01;

        Laser::Setting setting = setting_of(move, beam, setup.laser);
        const double   steps =
          setting.speed > 0 ? std::round(std::log(setting.speed / goal.usual.speed) / rounding) : 0;
        setting.speed              = goal.usual.speed * std::exp(rounding * steps);
        const auto [entry, is_new] = known.try_emplace({steps, setting.spot_radius});
        if (is_new)
          entry->second = solve(setting);
        return entry->second;
      }

      LoneTrack
      solve(Laser::Setting setting) const
      {
        // The rise goes with the power, or with up to its cube where a keyhole opens. Steps with
        // the root of what is missing converge for all of those.
        constexpr int n_steps = 12;

        SteadyPeak peak{};
        setting.power = goal.powers.most;
        for (int step = 0; step < n_steps; ++step)
          {
            peak          = steady_peak(setting, setup.laser, setup.material, goal.depth);
            setting.power = std::clamp(
              setting.power * std::sqrt(melting / peak.rise), goal.powers.least, goal.powers.most);
          }

        // A keyhole that reaches this share of the target depth melts down to it at once. The heat
        // there peaks again much later, which says little of any one segment.
        constexpr double keyhole_reach = 0.8;
        if (setup.laser.depth_at(setting) >
            std::max(keyhole_reach * goal.depth, setting.spot_radius))
          peak.lag = std::min(peak.lag, goal.depth / setting.speed);

        constexpr double nudge    = 1.02;
        Laser::Setting   stronger = setting;
        stronger.power *= nudge;
        const auto rise_of = [&](const Laser::Setting &some) {
          return steady_peak(some, setup.laser, setup.material, goal.depth).rise;
        };
        const double steepness = std::log(rise_of(stronger) / rise_of(setting)) / std::log(nudge);
        return {setting.power,
                steepness,
                peak.lag,
                std::max(segment_share * std::max(peak.lag, goal.depth / setting.speed),
                         setup.laser.pulse_interval)};
      }
    };

    /// Cuts one beam's moves, layer by layer.
    struct Cutter
    {
      const Beam &beam;
      LoneTracks &tracks;
      const Goal &goal = tracks.goal;

      /// The first of the beam's moves that has not been taken, and what has become of the others.
      std::size_t       next = 0;
      std::vector<Move> moves{};

      /// How many of those belong to a piece.
      std::size_t n_in_pieces = 0;

      /// About how many segments the moves before a time have.
      double
      count(const double end) const
      {
        double total = 0;
        for (const Move &move : beam.moves)
          if (move.start < end)
            total += std::max(size_in_pieces(move),
                              (move.end - move.start) / tracks.of(move, beam).segment_duration);
        return total;
      }

      /// Adds the moves that are left and begin before the @p end to a @p sweep, whose layer
      /// appears at the time @p origin.
      void
      cut(Sweep &sweep, const double origin, const double end)
      {
        while (next < beam.moves.size() && beam.moves[next].start < end)
          for (const std::size_t past = end_of_stretch(beam.moves, next);
               next < past && beam.moves[next].start < end;)
            take_pieces(past, sweep, origin);
      }

      /// All moves, with those that no sweep has taken.
      std::vector<Move>
      finish()
      {
        moves.insert(moves.end(), beam.moves.begin() + std::ptrdiff_t(next), beam.moves.end());
        return std::move(moves);
      }

      /// A move's length in pieces. That of a vector counts only where it is below 1.
      double
      size_in_pieces(const Move &move) const
      {
        if (goal.piece_length > 0)
          return norm(move.to - move.from) / goal.piece_length;
        return (move.end - move.start) / tracks.of(move, beam).segment_duration;
      }

      /// Takes one move and cuts it up, or joins short ones into a piece. Their stretch ends before
      /// the move @p past.
      void
      take_pieces(const std::size_t past, Sweep &sweep, const double origin)
      {
        // Moves are joined until they have this share of a piece, as the chords of a curve are.
        constexpr double least_size = 0.75;

        const Move &move = beam.moves[next++];
        double      size = size_in_pieces(move);
        Move        rest = move;
        if (goal.cuts_vectors && norm(move.to - move.from) > 0)
          for (std::int64_t n = std::llround(size), i = 1; i < n; ++i)
            {
              // With a given length, the last piece takes what is left over.
              const double share = double(i) / (goal.piece_length > 0 ? size : double(n));
              Move        &piece = moves.emplace_back(rest);
              rest.start = piece.end = move.start + share * (move.end - move.start);
              rest.from = piece.to = between(move.from, move.to, share);
              add_piece(sweep, origin);
            }
        moves.push_back(rest);
        for (; size < least_size && next < past && size_in_pieces(beam.moves[next]) < least_size;
             ++next)
          size += size_in_pieces(moves.emplace_back(beam.moves[next]));
        add_piece(sweep, origin);
      }

      /// Of the moves that are in none yet.
      void
      add_piece(Sweep &sweep, const double origin)
      {
        const std::size_t first     = std::exchange(n_in_pieces, moves.size());
        const bool        is_joined = first > 0 && are_joined(moves[first - 1], moves[first]);
        std::size_t       at        = first;
        const auto        beam_at   = [&](const double time) {
          while (at + 1 < moves.size() && moves[at].end < time)
            ++at;
          return moves[at].at(time);
        };

        const LoneTrack &track = tracks.of(moves[first], beam);
        const double     start = moves[first].start, duration = moves.back().end - start;
        const auto count = std::size_t(std::max(std::round(duration / track.segment_duration), 1.));
        sweep.pieces.push_back({first,
                                moves.size(),
                                sweep.segments.size(),
                                sweep.segments.size() + count,
                                track.power,
                                track.steepness,
                                is_joined});
        for (std::size_t i = 0; i < count; ++i)
          {
            const double from      = start + duration * double(i) / double(count),
                         to        = from + duration / double(count);
            const Vec3        tail = beam_at(from), middle = beam_at((from + to) / 2);
            const std::size_t move = at;
            sweep.segments.push_back(
              {from - origin, to - origin, middle, beam_at(to) - tail, track.lag, move});
          }
      }
    };
  } // namespace

  std::vector<std::vector<Sweep>>
  cut_path(Case &setup, const Goal &goal)
  {
    LoneTracks tracks{setup, goal};
    double     count = 0;
    for (const Beam &beam : setup.path.beams)
      count += Cutter{beam, tracks}.count(setup.end_time);
    if (count > most_segments)
      refuse(
        setup.parameters.place(goal.piece_length > 0 ? "Optimization/Piece length" : "Scan/Model"),
        "the pool would have to be looked at in {:.3g} places, and the limit is {:g}. Optimize fewer layers at a time{}.",
        count,
        most_segments,
        goal.piece_length > 0 ? ", or choose longer pieces" : "");

    std::vector<std::vector<Sweep>> layers(setup.n_layers());
    for (std::size_t b = 0; b < setup.path.beams.size(); ++b)
      {
        Cutter cutter{setup.path.beams[b], tracks};
        for (int layer = 0; layer < int(layers.size()); ++layer)
          {
            Sweep sweep{int(b)};
            cutter.cut(sweep, setup.path.layers[layer].start, setup.end_of_layer(layer));
            if (!sweep.pieces.empty())
              layers[layer].push_back(std::move(sweep));
          }
        setup.path.beams[b].moves = cutter.finish();
      }
    return layers;
  }
} // namespace saiga
