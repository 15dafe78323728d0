#include <saiga/base/error.h>
#include <saiga/base/gauss.h>
#include <saiga/base/tolerances.h>
#include <saiga/base/vec3.h>
#include <saiga/conditions/timeline.h>

#include <algorithm>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    /// The datum is looked at so often in a run at least.
    constexpr int n_scans = 2048;

    /// A fit is checked at this many times at least, which is well above its number of samples.
    constexpr int least_checks = 9;

    /// Each piece costs up to five integrals over the part, so more would take hours.
    constexpr std::size_t most_pieces = 20'000;

    /// Over a span and its two neighbours of the same length, the datum is straight to this many
    /// times the accuracy. Thus spans shrink gradually towards a kink or a jump.
    constexpr double share_for_spans = 2;

    /// At an accuracy of 1 %. A step is then a third of the time since a jump, or less.
    constexpr double steps_per_span = 3;

    /// Whether the polynomial of a @p piece has the datum within the @p tolerance.
    bool
    fits(const Timeline::Sampler   &sampler,
         const std::vector<double> &events,
         const Timeline::Piece     &piece,
         const double               run_length,
         const double               tolerance)
    {
      std::vector<std::vector<double>> samples;
      for (const double time : piece.sample_times())
        samples.push_back(sampler(time));
      const auto fits_at = [&](const double time) {
        const Timeline::Weights   weights = piece.weights(time);
        const std::vector<double> values  = sampler(time);
        for (std::size_t i = 0; i < values.size(); ++i)
          {
            double error = values[i];
            for (int s = 0; s < piece.n_samples; ++s)
              error -= weights[s] * samples[s][i];
            if (std::abs(error) > tolerance)
              return false;
          }
        return true;
      };

      // The checks stop just short of the ends, where a jump belongs to neither side.
      const double length = piece.end - piece.start, first = piece.start + 1e-9 * length,
                   last = piece.start + (1 - 1e-9) * length;
      const int n       = std::max(least_checks, int(n_scans * length / run_length) + 1);
      for (int check = 0; check < n; ++check)
        if (!fits_at(std::clamp(piece.start + length * check / (n - 1.), first, last)))
          return false;
      return std::all_of(std::lower_bound(events.begin(), events.end(), piece.start),
                         std::upper_bound(events.begin(), events.end(), piece.end),
                         [&](const double time) { return fits_at(std::clamp(time, first, last)); });
    }

    /// Halves a stretch of time until `take(start, end, is_shortest)` accepts each half, in order.
    template <typename Take>
    void
    bisect(const double start, const double end, const double shortest, const Take &take)
    {
      if (take(start, end, end - start <= shortest))
        return;
      bisect(start, (start + end) / 2, shortest, take);
      bisect((start + end) / 2, end, shortest, take);
    }
  } // namespace

  std::vector<double>
  Timeline::Piece::sample_times() const
  {
    std::vector<double> times;
    for (const GaussPoint &q : gauss_rule(n_samples))
      times.push_back(start + q.x * (end - start));
    return times;
  }

  Timeline::Weights
  Timeline::Piece::weights(const double time) const
  {
    const std::vector<GaussPoint> &rule = gauss_rule(n_samples);
    const double x = std::max((time - start) / (end - start), 0.), inside = std::min(x, 1.);
    Weights      found{};
    for (int s = 0; s < n_samples; ++s)
      {
        double value = 1, slope = 0; // of Lagrange's polynomial
        for (int other = 0; other < n_samples; ++other)
          if (other != s)
            {
              const double gap = rule[s].x - rule[other].x, factor = (inside - rule[other].x) / gap;
              slope = slope * factor + value / gap;
              value *= factor;
            }
        found[s] = value + (x - inside) * slope;
      }
    return found;
  }

  Timeline::Timeline(const Sampler             &sampler,
                     const double               end,
                     const double               shortest,
                     const double               accuracy,
                     const std::string         &place,
                     const std::vector<double> &events)
  {
    std::vector<double> times = events;
    for (int scan = 0; scan <= n_scans; ++scan)
      times.push_back(end * scan / n_scans);
    for (const double time : times)
      for (const double value : sampler(time))
        {
          scale = std::max(scale, std::abs(value));
          is_ever_negative |= value < 0;
        }

    const auto require_few = [&](const std::size_t count, const double time) {
      if (count > most_pieces)
        refuse(
          place,
          "it changes too often: following it up to t = {:g} s takes more than the limit of {} pieces. Smooth it, or choose an earlier Time/End time.",
          time,
          most_pieces);
    };
    const double close = Tolerances(accuracy).data_error * scale;
    bisect(0, end, shortest, [&](const double from, const double to, const bool is_shortest) {
      require_few(pieces.size(), from);
      // Few samples are taken only where they are exact, so that convergence studies see no floor.
      for (const int n : {1, 2, most_samples})
        if (fits(sampler, events, {from, to, n}, end, n == most_samples ? close : 1e-12 * scale))
          {
            pieces.push_back({from, to, n});
            return true;
          }
      if (is_shortest)
        pieces.push_back({from, to, 1});
      return is_shortest;
    });

    const double share = Tolerances(accuracy).step_factor / steps_per_span;
    bisect(0, end, shortest, [&](const double from, const double to, const bool is_shortest) {
      require_few(spans.size(), from);
      const double length = to - from;
      const bool   is_straight =
        from > 0 && fits(sampler,
                         events,
                         {std::max(from - length, 0.), std::min(to + length, end), 2},
                         end,
                         share_for_spans * accuracy * scale);
      if (is_straight || is_shortest)
        spans.push_back({to, share * length, !is_straight});
      return is_straight || is_shortest;
    });
  }

  int
  Timeline::piece_at(const double time) const
  {
    return int(std::partition_point(pieces.begin(),
                                    pieces.end() - 1,
                                    [&](const Piece &piece) { return piece.end <= time; }) -
               pieces.begin());
  }

  std::vector<Timeline::Share>
  Timeline::shares(const double start, const double length) const
  {
    std::vector<Share> found;
    const double       end = start + length;
    for (int number = piece_at(start); number <= piece_at(end); ++number)
      {
        const Piece &piece = pieces[number];
        Share        share{number, {}, {}};
        const auto   integrate = [&](const double from, const double to) {
          for (const GaussPoint &q : gauss_rule(3)) // exact for five samples
            {
              const double  time    = from + q.x * (to - from);
              const Weights weights = piece.weights(time);
              for (int s = 0; s < piece.n_samples && from < to; ++s)
                {
                  const double part = q.weight * (to - from) * weights[s];
                  share.integral[s] += part;
                  share.lean[s] += part * (2 * (time - start) / length - 1);
                }
            }
        };
        integrate(std::max(start, piece.start), std::min(end, piece.end));
        if (&piece == &pieces.back())
          integrate(std::max(start, piece.end), end);
        found.push_back(share);
      }
    return found;
  }

  std::vector<Timeline::Span>::const_iterator
  Timeline::span_at(const double time) const
  {
    return std::partition_point(
      spans.begin(), spans.end() - 1, [&](const Span &span) { return span.end <= time; });
  }

  double
  Timeline::longest_step(const double start, const double end) const
  {
    return std::min_element(span_at(start), span_at(end) + 1, less_by(&Span::step))->step;
  }

  bool
  Timeline::has_jump(const double start, const double end) const
  {
    return std::any_of(
      span_at(start), span_at(end) + 1, [](const Span &span) { return span.is_jump; });
  }
} // namespace saiga
