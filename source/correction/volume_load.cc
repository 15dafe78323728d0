#include <saiga/base/gauss.h>
#include <saiga/base/threads.h>
#include <saiga/correction/volume_load.h>

#include "cell_loads.h"

namespace saiga
{
  namespace
  {
    /// Sums over the fastest index of @p from, and puts the function's index slowest in @p to.
    void
    contract(const double *factors,
             const int     n_points,
             const int     n_functions,
             const int     n_rest,
             const double *from,
             double       *to)
    {
      for (int a = 0; a < n_functions; ++a)
        for (int r = 0; r < n_rest; ++r)
          {
            double sum = 0;
            for (int q = 0; q < n_points; ++q)
              sum += factors[q * n_functions + a] * from[r * n_points + q];
            to[a * n_rest + r] = sum;
          }
    }
  } // namespace

  VolumeLoad::VolumeLoad(const Space &space)
    : space(space)
    , cells(space.owned_cells().size())
  {
    parallel_for(cells.size(), 32, [&](const std::size_t c) {
      const int cell = space.owned_cells().begin + int(c), n = space.degree() + 1;
      const std::vector<VolumePoint> points = volume_points(space, cell, unit_cube, n);
      cells[c].points.reserve(points.size());
      for (const VolumePoint &point : points)
        cells[c].points.add(point.position, {point.volume});
      SpanValues values, unused;
      for (int d = 0; d < 3; ++d)
        for (const GaussPoint &q : gauss_rule(int(std::lround(std::cbrt(points.size())))))
          {
            space.element(cell).line_values(d, q.x, values, unused);
            cells[c].factors.insert(cells[c].factors.end(), values.begin(), values.begin() + n);
          }
    });
  }

  void
  VolumeLoad::add(const Gaussians &fields, std::vector<double> &node_loads) const
  {
    add_cell_loads(space, node_loads, [&](const int number, NodeValues &loads) {
      thread_local Gaussians           near;
      thread_local std::vector<double> a, b;
      const Cell                      &cell = cells[number - space.owned_cells().begin];
      select_in_reach(fields, cell.points.box(), near);
      if (near.empty())
        return false;
      a.resize(cell.points.padded_size());
      b.resize(a.size());
      sum_values(near, cell.points, a.data());
      for (std::size_t q = 0; q < cell.points.size(); ++q)
        a[q] *= cell.points.vector(q).x;
      const int         n = space.degree() + 1, m = int(cell.factors.size()) / (3 * n);
      const std::size_t per_direction = cell.factors.size() / 3;
      contract(cell.factors.data(), m, n, m * m, a.data(), b.data());
      contract(&cell.factors[per_direction], m, n, m * n, b.data(), a.data());
      contract(&cell.factors[2 * per_direction], m, n, n * n, a.data(), loads.data());
      return true;
    });
  }
} // namespace saiga
