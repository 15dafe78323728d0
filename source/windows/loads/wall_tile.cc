#include <saiga/correction/assembly.h>
#include <saiga/space/cut_quadrature.h>
#include <saiga/space/element_quadrature.h>
#include <saiga/windows/loads/wall_tile.h>

#include <atomic>

#include "geometry/polylines.h"

namespace saiga
{
  namespace
  {
    /// The Gauss points along a tile, which is halved until so many resolve the flux on it. A
    /// stretch of wall below this share of the tile takes one fewer.
    constexpr int    least_order = 4;
    constexpr double short_share = 0.4;

    /// A curved wall may bulge out of the box of its block. So its bounds are wider by this share
    /// of its size.
    constexpr double bulge_share = 0.1;

    /// The parts of upright @p walls below the plane x[axis] = limit, or those at and above it.
    std::vector<Outline::Edge>
    on_one_side(const std::vector<Outline::Edge> &walls,
                const int                         axis,
                const double                      limit,
                const bool                        is_upper)
    {
      std::vector<Outline::Edge> kept;
      for (Outline::Edge wall : walls)
        {
          const bool has_from = (wall.from[axis] >= limit) == is_upper,
                     has_to   = (wall.to[axis] >= limit) == is_upper;
          if (has_from != has_to)
            {
              const Vec3 crossing = between(
                wall.from, wall.to, (limit - wall.from[axis]) / (wall.to[axis] - wall.from[axis]));
              Vec3 &end = has_from ? wall.to : wall.from;
              end = axis == 2 ? Vec3{end.x, end.y, limit} : Vec3{crossing.x, crossing.y, end.z};
            }
          if (has_from || has_to)
            kept.push_back(wall);
        }
      return kept;
    }

    std::vector<Prism>
    on_one_side(const std::vector<Prism> &faces,
                const int                 axis,
                const double              limit,
                const bool                is_upper)
    {
      Box room{{-infinity, -infinity, -infinity}, {infinity, infinity, infinity}};
      (is_upper ? room.lower : room.upper)[axis] = limit;
      std::vector<Prism> kept;
      for (const Prism &face : faces)
        if (axis != 2)
          kept.push_back({face.top, face.top, Prism{0, 1, face.loops}.within(room).loops});
        else if ((face.top >= limit) == is_upper)
          kept.push_back(face);
      return kept;
    }
  } // namespace

  WallTile::WallTile(const Element &element, const int side, const Box &part)
    : side(side)
    , part(part)
  {
    const Block block = element.block(part);
    const Vec3  bulge = bulge_share * block.size() * Vec3{1, 1, 1};
    longest           = block.longest_direction();
    box               = {block.box.lower - bulge, block.box.upper + bulge};
    size              = block.size();
  }

  WallTile::WallTile(Chunk surfaces)
    : chunk(std::move(surfaces))
  {
    // A face with less than this share of its box's squared diagonal is a sliver that clipping has
    // left.
    constexpr double least_area = 1e-6;

    box = box_of(chunk.walls);
    for (std::vector<Prism> *faces : {&chunk.ledges, &chunk.undersides})
      {
        const auto is_void = [](const Prism &face) {
          double area = 0;
          for (const Loop &loop : face.loops)
            area += signed_area(loop);
          const Vec3 diagonal = box_of(face.loops).size();
          return face.loops.empty() || area <= least_area * dot(diagonal, diagonal);
        };
        faces->erase(std::remove_if(faces->begin(), faces->end(), is_void), faces->end());
        for (const Prism &face : *faces)
          for (const Loop &loop : face.loops)
            for (const Vec3 &corner : loop)
              box.add(Vec3{corner.x, corner.y, face.top});
      }
    if (const Vec3 sides = box.size(); sides.x >= 0)
      {
        size    = std::max(std::hypot(sides.x, sides.y), sides.z);
        longest = size == sides.z ? 2 : (sides.x > sides.y ? 0 : 1);
      }
  }

  std::size_t
  WallTile::bytes() const
  {
    // A rough allowance for a face with its loops.
    constexpr std::size_t per_face = 300;

    return sizeof(WallTile) + sizeof(Outline::Edge) * chunk.walls.size() +
           per_face * (chunk.ledges.size() + chunk.undersides.size());
  }

  WallTile
  WallTile::bottom(const Element                  &element,
                   const int                       side,
                   const Box                      &part,
                   const std::vector<Prism> *const prisms)
  {
    const Box cell = element.block().box;
    Chunk     feet;
    double    thinness = 1;
    for (std::size_t p = 0; prisms != nullptr && p < prisms->size(); ++p)
      if (const Prism &prism = (*prisms)[p]; prism.bottom <= cell.lower.z + 1e-9 * cell.size().z)
        {
          feet.undersides.push_back({prism.bottom, prism.bottom, prism.loops});
          thinness = cell.size().z / (prism.top - prism.bottom);
        }
    Box face             = part;
    face.lower[side / 2] = face.upper[side / 2] = side % 2;

    WallTile tile = prisms != nullptr ? WallTile(std::move(feet)) : WallTile(element, side, face);
    tile.id       = boundary_ids::bottom;
    tile.thinness = thinness;
    return tile;
  }

  WallTile
  WallTile::half(const Element &element, const bool is_upper) const
  {
    const double middle = box.center()[longest];
    WallTile     made   = side >= 0 ?
                            WallTile(element, side, part.half(longest, is_upper)) :
                            WallTile({false,
                                      {},
                                      on_one_side(chunk.walls, longest, middle, is_upper),
                                      on_one_side(chunk.ledges, longest, middle, is_upper),
                                      on_one_side(chunk.undersides, longest, middle, is_upper)});
    made.load           = load;
    made.id             = id;
    made.thinness       = thinness;
    return made;
  }

  std::vector<SurfacePoint>
  WallTile::points(const Element &element) const
  {
    // Nitsche's terms multiply a load by a large penalty, so it must be integrated as the matrix
    // is.
    const bool is_exact = load == Load::value;
    const int  n        = std::max(least_order, element.degree() + 1);
    if (side >= 0)
      return side_points(element, side, part, {n, n});
    std::vector<SurfacePoint> found =
      cut_walls(
        chunk,
        {{}, {size, size, size}},
        is_exact ? 2 * element.degree() : 2,
        [&](const double length) { return length < short_share * size && !is_exact ? n - 1 : n; },
        is_exact)
        .points;
    const Box cell = element.block().box;
    for (SurfacePoint &point : found)
      point.unit = cell.unit_of(point.position);
    return found;
  }

  WallTile::Quadrature
  WallTile::quadrature(const Element &element, const double unit) const
  {
    const std::vector<SurfacePoint> points = this->points(element);

    const int        m = element.degree() + 1;
    std::vector<int> functions;
    for_each_index({}, {m, m, m}, [&](const Triple &i) {
      if (load == Load::outflow ?
            i == Triple{} :
            load == Load::value || side < 0 || i[side / 2] == side % 2 * (m - 1))
        functions.push_back(i[0] + m * (i[1] + m * i[2]));
    });

    Quadrature rule{{6, points.size()}, functions, {points.size(), functions.size()}};
    NodeValues values;
    for (std::size_t q = 0; q < points.size(); ++q)
      {
        for (int d = 0; d < 3; ++d)
          {
            rule.points[d][q]     = float((points[q].position[d] - box.center()[d]) / unit);
            rule.points[3 + d][q] = float(points[q].area[d] / (unit * unit));
          }
        if (load == Load::flux)
          element.values(points[q].unit, values);
        else if (load == Load::outflow)
          values[0] = 1;
        else
          {
            const NitscheTerms terms(element, points[q], thinness);
            for (int f = 0; f < element.n_nodes(); ++f)
              values[f] = (terms.slopes[f] - terms.penalty * terms.values[f]) / unit;
            rule.points[3][q] = 1;
          }
        for (std::size_t f = 0; f < functions.size(); ++f)
          rule.shapes[q][f] = float(values[functions[f]]);
      }
    return rule;
  }

  std::shared_ptr<const NumberedTile>
  NumberedTile::of(WallTile tile)
  {
    static std::atomic<std::int64_t> count = 0;
    return std::make_shared<const NumberedTile>(NumberedTile{std::move(tile), count++});
  }
} // namespace saiga
