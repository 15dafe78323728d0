#include "melt_view.h"

namespace saiga
{
  MeltView::SampledPoint
  MeltView::at(const Vec3 &point) const
  {
    // A temperature counts as at least this share of the liquidus, so that it has a logarithm even
    // on a platform at 0 K.
    constexpr double coldest = 1e-3;

    const auto found = temperature(point);
    return {point, found ? std::log(std::max(*found / liquidus, coldest)) : -infinity};
  }

  Vec3
  MeltView::edge_between(SampledPoint hot, SampledPoint cold) const
  {
    // Secant steps creep where the profile is round, so they keep this share of the bracket off its
    // ends. At a wall they are halvings, and so many leave 0.4 % of the bracket.
    constexpr double end_margin = 0.2;
    constexpr int    most_steps = 8;
    // In log(T / liquidus). A straight line gives the edge once both ends are near it, or one is on
    // it. The latter counts only if the hot end is clearly molten, or the profile might be flat.
    constexpr double near_edge = 0.01, on_edge = 0.002, clearly_molten = 0.02;

    for (int i = 0; i < most_steps; ++i)
      {
        const double share =
          cold.excess == -infinity ? 0.5 : hot.excess / (hot.excess - cold.excess);
        const SampledPoint middle =
          at(between(hot.position,
                     cold.position,
                     i == 0 ? share : std::clamp(share, end_margin, 1 - end_margin)));
        (middle.is_molten() ? hot : cold) = middle;
        if (std::max(hot.excess, -cold.excess) < closeness * near_edge ||
            (std::abs(middle.excess) < closeness * on_edge && cold.excess > -infinity &&
             hot.excess > clearly_molten))
          break;
      }
    return between(hot.position, cold.position, hot.excess / (hot.excess - cold.excess));
  }

  Vec3
  MeltView::edge_beyond(SampledPoint hot, Vec3 step) const
  {
    // Each step is this many times the last, so that a deep pool takes few, and the bracket stays
    // short.
    constexpr double growth = 1.5;

    for (;; step = growth * step)
      {
        const SampledPoint next = at(hot.position + step);
        if (!next.is_molten())
          return edge_between(hot, next);
        hot = next;
      }
  }

  Vec3
  MeltView::furthest(Vec3                     edge,
                     const Vec3              &direction,
                     const std::vector<Vec3> &across,
                     double                   step) const
  {
    // The steps halve until the first is this many times as long. A pool is round at its ends, so a
    // small error to the side is a far smaller one in its size. The tries are bounded too.
    constexpr double shrinking  = 10;
    constexpr int    most_tries = 40;
    // A point counts only if it gains a twentieth of the least step, so that rounding cannot keep
    // the search going.
    constexpr double gains_in_least_step = 20;

    const double least = step / shrinking;
    for (int tries = 0; step > least && tries < most_tries; ++tries)
      {
        const Vec3 before = edge;
        for (const Vec3 &side : across)
          for (const double sign : {-1., 1.})
            if (const SampledPoint beside =
                  at(edge + sign * step * side + least / gains_in_least_step * direction);
                beside.is_molten())
              {
                edge = edge_beyond(beside, step / 2 * direction);
                break;
              }
        if (norm(edge - before) == 0)
          step /= 2;
      }
    return edge;
  }

  MeltView::SampledPoint
  MeltView::climb(SampledPoint best, double step) const
  {
    // Most summits hold no melt, so the climb gives up soon: at a sixteenth of its first step, or
    // after so many tries.
    constexpr int most_halvings = 4, most_tries = 20;

    for (int halvings = 0, tries = 0;
         !best.is_molten() && halvings < most_halvings && tries < most_tries;
         ++tries)
      {
        const SampledPoint before = best;
        for (const Vec3 &side : {Vec3{1, 0}, Vec3{-1, 0}, Vec3{0, 1}, Vec3{0, -1}})
          if (const SampledPoint next = at(before.position + step * side);
              next.excess > best.excess)
            best = next;
        if (best.excess == before.excess)
          std::tie(step, halvings) = std::pair(step / 2, halvings + 1);
      }
    return best;
  }
} // namespace saiga
