#include <saiga/geometry/stack.h>

#include <boost/range/algorithm/equal.hpp>

#include <stdexcept>

namespace saiga
{
  namespace
  {
    bool
    are_same(const Outline &a, const Outline &b)
    {
      // Corners that differ by less than this share of the outline's size differ by the rounding of
      // a file. Their layers then make one slab.
      constexpr double rounding = 1e-6;

      return boost::equal(a.edges(), b.edges(), [&](const auto &e, const auto &f) {
        return std::hypot(e.from.x - f.from.x, e.from.y - f.from.y) <=
               rounding * a.bounding_box().diameter();
      });
    }
  } // namespace

  Stack::Stack(const std::vector<Slab> &layers)
  {
    if (layers.empty())
      throw std::invalid_argument("a stack needs at least one slab.");
    std::vector<double> thicknesses;
    for (const Slab &layer : layers)
      {
        if (!layer.outline || layer.outline->edges().empty())
          throw std::invalid_argument("each slab of a stack needs an outline.");
        if (!list.empty() && are_same(*list.back().outline, *layer.outline))
          list.back().top = layer.top;
        else
          list.push_back(layer);
        const Box &plan = list.back().outline->bounding_box();
        box.add(
          Box{{plan.lower.x, plan.lower.y, layer.bottom}, {plan.upper.x, plan.upper.y, layer.top}});
        thicknesses.push_back(layer.top - layer.bottom);
      }
    std::sort(thicknesses.begin(), thicknesses.end());
    usual_thickness = layers.size() > 1 ? thicknesses[(layers.size() - 1) / 2] : 0;
  }

  double
  Stack::volume() const
  {
    double sum = 0;
    for (const Slab &slab : list)
      sum += slab.outline->area() * (slab.top - slab.bottom);
    return sum;
  }

  Stack
  Stack::up_to(const double z) const
  {
    // Heights in binary files have single precision. So a slab that starts less than this many
    // slacks below z would leave a sliver, and is not kept.
    constexpr double sliver_slacks = 10;

    const auto        count = std::ptrdiff_t(slabs_between(z, z - sliver_slacks * slack()).second);
    std::vector<Slab> kept(list.begin(), list.begin() + std::max<std::ptrdiff_t>(count, 1));
    kept.back().top = z;
    return Stack(kept);
  }

  std::pair<std::size_t, std::size_t>
  Stack::slabs_between(const double from, const double to) const
  {
    return {std::partition_point(
              list.begin(), list.end(), [&](const Slab &slab) { return slab.top <= from; }) -
              list.begin(),
            std::partition_point(
              list.begin(), list.end(), [&](const Slab &slab) { return slab.bottom < to; }) -
              list.begin()};
  }

  std::optional<Vec3>
  Stack::snap(const Vec3 &point, const double tolerance) const
  {
    std::optional<Vec3> best;
    double              least = tolerance + slack();
    for (auto [s, past] = slabs_between(point.z - least, point.z + least); s < past; ++s)
      {
        const Outline &outline = *list[s].outline;
        Vec3           near    = point;
        if (!outline.contains(point))
          {
            const int edge = outline.nearest_edge(point, least).item;
            if (edge < 0)
              continue;
            near = nearest_on_segment(point, outline.edges()[edge].from, outline.edges()[edge].to);
          }
        near.z = std::clamp(point.z, list[s].bottom, list[s].top);
        if (norm(near - point) <= least)
          std::tie(best, least) = std::pair(near, norm(near - point));
      }
    return best;
  }

  bool
  Stack::may_touch(const Box &other) const
  {
    const Vec3 room{slack(), slack()}; // for the rounding in chunks_in()
    for (auto [s, past] = slabs_between(other.lower.z, other.upper.z); s < past; ++s)
      if (const Outline &outline = *list[s].outline;
          outline.may_cross({other.lower - room, other.upper + room}) ||
          outline.contains(other.center()))
        return true;
    return false;
  }
} // namespace saiga
