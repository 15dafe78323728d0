#include "inner_points.h"

#include <saiga/space/element_quadrature.h>

namespace saiga
{
  namespace
  {
    /// Adds the volume of a @p prism to a @p point's weight, and its first moments to its position.
    void
    add_moments(const Prism &prism, const Vec3 &origin, VolumePoint &point)
    {
      const double height = prism.top - prism.bottom,
                   middle = (prism.top + prism.bottom) / 2 - origin.z;
      for (const Loop &loop : prism.loops)
        for (std::size_t i = 0; i < loop.size(); ++i)
          {
            const Vec3   a = loop[i] - origin, b = loop[(i + 1) % loop.size()] - origin;
            const double volume = height * cross(a, b).z / 2;
            point.volume += volume;
            point.position += volume * Vec3{(a.x + b.x) / 3, (a.y + b.y) / 3, middle};
          }
    }
  } // namespace

  std::vector<VolumePoint>
  inner_points(const std::vector<Prism> &prisms, const Box &cell, const int count)
  {
    // A piece with less than this share of its box is what clipping has left by rounding.
    constexpr double least_share = 1e-6;

    Box solid;
    for (const Prism &prism : prisms)
      for (const Loop &loop : prism.loops)
        for (const Vec3 &corner : loop)
          solid.add(Box{{corner.x, corner.y, prism.bottom}, {corner.x, corner.y, prism.top}});

    Triple counts{};
    for (int d = 0; d < 3; ++d)
      counts[d] =
        std::clamp(int(std::ceil(count * solid.size()[d] / cell.size()[d] - 1e-6)), 1, count);

    std::vector<VolumePoint> points;
    for_each_index({}, counts, [&](const Triple &i) {
      Box piece;
      for (const double end : {0., 1.})
        piece.add(solid.at(
          Vec3{(i[0] + end) / counts[0], (i[1] + end) / counts[1], (i[2] + end) / counts[2]}));

      VolumePoint sum{{}, {}, 0};
      for (const Prism &prism : prisms)
        add_moments(prism.within(piece), piece.lower, sum);
      if (sum.volume > least_share * piece.size().x * piece.size().y * piece.size().z)
        {
          const Vec3 centroid = piece.lower + sum.position / sum.volume;
          points.push_back({cell.unit_of(centroid), centroid, sum.volume});
        }
    });
    return points;
  }

  void
  append_inner_points(const WallTile           &tile,
                      const Element            &element,
                      const double              length,
                      std::vector<VolumePoint> &points)
  {
    tile.for_each_piece(element, length, [&](const std::vector<SurfacePoint> &piece) {
      VolumePoint sum{{}, {}, 0};
      for (const SurfacePoint &point : piece)
        {
          sum.unit += point.measure * point.unit;
          sum.position += point.measure * point.position;
          sum.volume += point.measure;
        }
      if (sum.volume > 0)
        points.push_back({sum.unit / sum.volume, sum.position / sum.volume, sum.volume});
    });
  }

  std::vector<VolumePoint>
  points_on_top(const DoFMap &dofs, const int cell, const Part &built, const double length)
  {
    if (!dofs.may_reach_top(cell))
      return {};
    const auto              &prisms  = dofs.cells()[cell].prisms;
    const Element            element = dofs.element(cell);
    std::vector<VolumePoint> points;
    if (prisms)
      {
        Chunk top;
        for (const Prism &prism : *prisms)
          if (prism.top > built.top() - slacks_of_top * built.stack()->slack())
            top.ledges.push_back({prism.top, prism.top, prism.loops});
        append_inner_points(WallTile(std::move(top)), element, length, points);
      }
    else
      for (const SurfacePoint &point : top_points(element, dofs.filled(cell), 2, nullptr, built))
        points.push_back({point.unit, point.position, point.measure});
    return points;
  }
} // namespace saiga
