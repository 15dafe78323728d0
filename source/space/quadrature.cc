#include <saiga/space/cut_quadrature.h>
#include <saiga/space/element_quadrature.h>

#include <boost/range/algorithm_ext/erase.hpp>

namespace saiga
{
  namespace
  {
    /// The wall load varies over the distance to the path, and takes so many Gauss points for each
    /// such length, beside those that the functions need.
    constexpr double points_per_distance = 1.5;
    constexpr int    most_points         = 24;

    /// Beyond so many σ a Gaussian is below 0.2 % of its peak, and asks for no finer quadrature.
    constexpr double sharp_within = 3.5;

    /// The number of Gauss points for a length within a block of the surface.
    auto
    order_in(const Block &block, const int degree, const WallSurvey &survey)
    {
      const double distance = std::max(survey.distance_to_path(block.center) - block.size() / 2,
                                       survey.image_distance(block) / 2);
      return [=](const double length) {
        return std::min(degree + 1 + int(points_per_distance * length / distance), most_points);
      };
    }
  } // namespace

  std::vector<Facet>
  facets(const Space &space, const int cell, const WallSurvey &survey)
  {
    const Element      element = space.element(cell);
    std::vector<Facet> found;
    if (space.is_cut(cell))
      {
        const Chunk &chunk = *space.chunk(cell);
        const Block  block = element.block();
        const auto   order = order_in(block, space.degree(), survey);
        found.push_back(cut_walls(chunk, block.box, space.degree(), order));
        if (space.side_kind(cell, 4) == SideKind::bottom)
          found.push_back(
            cut_bottom(chunk, block.box, std::min(space.degree() + order(block.size()), 14)));
        boost::remove_erase_if(found, [](const Facet &facet) { return facet.points.empty(); });
        return found;
      }
    for (int side = 0; side < 6; ++side)
      if (const SideKind kind = space.side_kind(cell, side);
          kind == SideKind::wall || kind == SideKind::bottom)
        {
          const Block      block = element.block({on_side(side, 0, 0), on_side(side, 1, 1)});
          const auto       order = order_in(block, space.degree(), survey);
          const std::array counts{order(block.lengths[tangents(side)[0]]),
                                  order(block.lengths[tangents(side)[1]])};
          found.push_back(
            {kind == SideKind::bottom, side_points(element, side, unit_cube, counts)});
        }
    return found;
  }

  std::vector<SurfacePoint>
  wall_samples(const Space &space, const int cell)
  {
    std::vector<SurfacePoint> points;
    if (space.is_cut(cell))
      {
        const Box                         box   = space.element(cell).block().box;
        const std::vector<Outline::Edge> &walls = space.chunk(cell)->walls;
        for (std::size_t w = 0; w < walls.size(); w += 1 + walls.size() / 4)
          for (const double share : {0.02, 0.5, 0.98})
            {
              const Vec3 point = between(walls[w].from, walls[w].to, share),
                         span  = walls[w].to - walls[w].from;
              points.push_back({box.unit_of(point), point, {span.y, -span.x}});
            }
        return points;
      }
    for (int side = 0; side < 6; ++side)
      if (space.side_kind(cell, side) == SideKind::wall)
        for_each_index({}, {3, 3, 1}, [&](const Triple &i) {
          const Vec3        unit  = on_side(side, 0.02 + 0.48 * i[0], 0.02 + 0.48 * i[1]);
          const MappedPoint point = space.element(cell).map(unit);
          points.push_back({unit, point.position, area_normal(point.jacobian, side)});
        });
    return points;
  }

  Vec3
  interior_sample(const Space &space, const int cell)
  {
    if (!space.is_cut(cell))
      return {0.5, 0.5, 0.5};
    Vec3   best;
    double largest = -1;
    for (const Prism &prism : space.chunk(cell)->prisms)
      for (const auto &[a, b, c, d] : trapezoids(prism.loops))
        if (const double size = cross(c - a, d - b).z * (prism.top - prism.bottom); size > largest)
          std::tie(largest, best) =
            std::pair(size, (a + b + c + d) / 4 + Vec3{0, 0, (prism.bottom + prism.top) / 2});
    return space.element(cell).block().box.unit_of(best);
  }

  std::vector<VolumePoint>
  volume_points(const Space &space, const int cell, const Box &unit, const int n)
  {
    return volume_points(
      space.element(cell), unit, n, space.is_cut(cell) ? &space.chunk(cell)->prisms : nullptr);
  }

  void
  resolve_fields(const Element                                             &element,
                 const Box                                                 &unit,
                 const Gaussians                                           &fields,
                 const double                                               sigmas,
                 const std::function<void(const Box &, const Gaussians &)> &visit)
  {
    const Block block = element.block(unit);
    const Vec3  bulge = 0.25 * block.size() * Vec3{1, 1, 1};
    Gaussians   near;
    select_in_reach(fields, {block.box.lower - bulge, block.box.upper + bulge}, near);
    if (std::any_of(near.begin(), near.end(), [&](const Gaussian &field) {
          return block.size() > sigmas * field.sigma() &&
                 block.distance(field.center) < sharp_within * field.sigma() + bulge.x;
        }))
      for (const bool upper : {false, true})
        resolve_fields(element, unit.half(block.longest_direction(), upper), near, sigmas, visit);
    else
      visit(unit, near);
  }
} // namespace saiga
