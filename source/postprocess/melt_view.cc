#include "melt_view.h"

namespace saiga
{
  namespace
  {
    /// In metres: a point on a wall belongs to the part.
    constexpr double tolerance = 1e-8;
  } // namespace

  MeltView::MeltView(const Scene             &scene,
                     const Material          &material,
                     const double             time,
                     const PulseTrains *const continuous)
    : time(time)
    , liquidus(material.liquidus_temperature)
    , view(scene.view(
        {time, time, liquidus - material.platform_temperature, {}, continuous, liquidus}))
  {}

  MeltView::SampledPoint
  MeltView::at(const Vec3 &point) const
  {
    const auto temperature = view->temperature(point, time, tolerance);
    return {point, temperature ? std::log(std::max(*temperature / liquidus, 1e-3)) : -infinity};
  }

  Vec3
  MeltView::edge_between(SampledPoint hot, SampledPoint cold) const
  {
    for (int i = 0; i < 8; ++i)
      {
        // Secant steps creep where the profile is round, so they keep off the ends.
        const double share =
          cold.excess == -infinity ? 0.5 : hot.excess / (hot.excess - cold.excess);
        const SampledPoint middle =
          at(between(hot.position, cold.position, i == 0 ? share : std::clamp(share, 0.2, 0.8)));
        (middle.is_molten() ? hot : cold) = middle;
        if (std::max(hot.excess, -cold.excess) < 0.01 ||
            (std::abs(middle.excess) < 0.002 && cold.excess > -infinity && hot.excess > 0.02))
          break;
      }
    return between(hot.position, cold.position, hot.excess / (hot.excess - cold.excess));
  }

  Vec3
  MeltView::edge_beyond(SampledPoint hot, Vec3 step) const
  {
    for (;; step = 1.5 * step)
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
    const double least = step / 10;
    for (int tries = 0; step > least && tries < 40; ++tries)
      {
        const Vec3 before = edge;
        for (const Vec3 &side : across)
          for (const double sign : {-1., 1.})
            if (const SampledPoint spot = at(edge + sign * step * side + least / 20 * direction);
                spot.is_molten())
              {
                edge = edge_beyond(spot, step / 2 * direction);
                break;
              }
        if (norm(edge - before) == 0)
          step /= 2;
      }
    return edge;
  }

  MeltView::SampledPoint
  MeltView::climb(SampledPoint spot, double step) const
  {
    for (int halvings = 0, tries = 0; !spot.is_molten() && halvings < 4 && tries < 20; ++tries)
      {
        const SampledPoint before = spot;
        for (const Vec3 &side : {Vec3{1, 0}, Vec3{-1, 0}, Vec3{0, 1}, Vec3{0, -1}})
          if (const SampledPoint next = at(before.position + step * side);
              next.excess > spot.excess)
            spot = next;
        if (spot.excess == before.excess)
          std::tie(step, halvings) = std::pair(step / 2, halvings + 1);
      }
    return spot;
  }
} // namespace saiga
