#include "bricks.h"

#include <saiga/base/threads.h>
#include <saiga/geometry/trimming.h>
#include <saiga/space/quadrature.h>

namespace saiga
{
  void
  append_bricks(const Space &space, const int cell, const Box &box, std::vector<Brick> &bricks)
  {
    const int patch      = space.address(cell).patch;
    const Box parameters = space.tree().parameter_box(space.address(cell));
    if (!space.is_cut(cell))
      {
        const auto [a, b] = parameters.at(box);
        return bricks.push_back({cell, patch, {a.x, b.x, b.x, a.x}, {a.y, b.y}, {a.z, b.z}});
      }

    const Box whole = space.element(cell).block().box;
    for (const Prism &prism : space.chunk(cell)->prisms)
      {
        const Prism piece = prism.within(whole.at(box));
        for (auto corners : trapezoids(piece.loops))
          {
            corners[0].z = piece.bottom;
            corners[2].z = piece.top;
            for (Vec3 &corner : corners)
              corner = parameters.at(whole.unit_of(corner));
            const auto &[a, b, c, d] = corners;
            bricks.push_back({cell, patch, {a.x, b.x, c.x, d.x}, {a.y, c.y}, {a.z, c.z}});
          }
      }
  }

  std::vector<Brick>
  bricks_for(const Space &space, const std::vector<int> &cells, const Gaussians &fields)
  {
    // A brick is at most this many σ of the pulses in it. Linear interpolation then misses a
    // Gaussian by 0.6² / 8 = 4.5 % of its peak along each direction.
    constexpr double sigmas_per_brick = 0.6;

    // Each box is halved once more in all directions, so that even a cell far from the beam shows
    // the curves of its walls and of T̂.
    std::vector<std::vector<Brick>> of_cell(cells.size());
    parallel_for(cells.size(), 8, [&](const std::size_t c) {
      const auto add_eighths = [&](const Box &box, const Gaussians &) {
        for (int eighth = 0; eighth < 8; ++eighth)
          {
            const Vec3 lower = unit_corner(eighth) / 2;
            const Box  piece = box.at(Box{lower, lower + unit_cube.center()});
            append_bricks(space, cells[c], piece, of_cell[c]);
          }
      };
      resolve_fields(space.element(cells[c]), unit_cube, fields, 2 * sigmas_per_brick, add_eighths);
    });
    std::vector<Brick> bricks;
    for (const std::vector<Brick> &some : of_cell)
      bricks.insert(bricks.end(), some.begin(), some.end());
    return bricks;
  }
} // namespace saiga
