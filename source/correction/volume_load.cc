#include <saiga/base/gauss.h>
#include <saiga/base/threads.h>
#include <saiga/correction/volume_load.h>
#include <saiga/geometry/trimming.h>

namespace saiga
{
  namespace
  {
    /// Calls `integrate(cell, loads)` on all threads, and adds the loads in the cells' order.
    /// It returns whether it has set them.
    template <typename Integrate>
    void
    add_cell_loads(const Space &space, std::vector<double> &node_loads, const Integrate &integrate)
    {
      const NumberRange       cells = space.owned_cells();
      std::vector<NodeValues> batch(512);
      std::vector<char>       is_set(batch.size());
      for (int first = cells.begin; first < cells.end; first += int(batch.size()))
        {
          const int count = std::min(int(batch.size()), cells.end - first);
          parallel_for(count, 16, [&](const std::size_t i) {
            is_set[i] = char(integrate(first + int(i), batch[i]));
          });
          for (int i = 0; i < count; ++i)
            for (int n = 0; n < space.basis().nodes_per_cell() && is_set[i] != 0; ++n)
              node_loads[space.basis().nodes(first + i)[n]] += batch[i][n];
        }
    }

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

    /// The load from one box, in the unit coordinates of a new cell, that lies in one old cell.
    class Overlap
    {
    public:
      Overlap(const Space &space,
              const int    cell,
              const Field &old,
              const int    old_cell,
              const Box   &old_in_new)
        : space(space)
        , cell(cell)
        , element(space.element(cell))
        , old_element(old.space->element(old_cell))
        , old_in_new(old_in_new)
      {
        old.space->gather(old_cell, old.coefficients, coefficients);
        if (space.chunk(cell) != nullptr &&
            old.space->cells_in(old.space->address(old_cell)).size() > 1)
          shared =
            common_prisms(*space.part().stack(), *space.chunk(cell), *old.space->chunk(old_cell));
      }

      void
      add(const Box &unit, const Gaussians &fields, NodeValues &loads) const
      {
        const std::vector<VolumePoint> points =
          volume_points(space, cell, unit, space.degree() + 1, shared ? &*shared : nullptr);
        PointBatch batch;
        for (const VolumePoint &point : points)
          batch.add(point.position);
        std::vector<double> analytic(batch.padded_size());
        sum_values(fields, batch, analytic.data());
        NodeValues shapes;
        for (std::size_t q = 0; q < points.size(); ++q)
          {
            const double load =
              points[q].volume *
              (analytic[q] +
               old_element.unit_field(coefficients, old_in_new.unit_of(points[q].unit)).value);
            element.values(points[q].unit, shapes);
            for (int n = 0; n < element.n_nodes(); ++n)
              loads[n] += load * shapes[n];
          }
      }

    private:
      const Space &space;
      int          cell;
      Element      element, old_element;
      Box          old_in_new;
      NodeValues   coefficients;
      /// Where the old leaf has several chunks, the part of the new cell that lies in ours.
      std::optional<std::vector<Prism>> shared;
    };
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

  void
  add_transfer_load(const Space         &space,
                    const Field         &old,
                    const Gaussians     &fields,
                    std::vector<double> &node_loads)
  {
    const std::vector<Patch> &old_patches = old.space->part().patches();
    add_cell_loads(space, node_loads, [&](const int cell, NodeValues &loads) {
      // Both parts are cut from the same whole, so its parameters are common ground.
      const Patch &patch = space.part().patches()[space.address(cell).patch];
      const auto   old_patch =
        std::find_if(old_patches.begin(), old_patches.end(), [&](const Patch &other) {
          return other.source == patch.source;
        });
      if (old_patch == old_patches.end())
        return false;
      const Box in_old =
        old_patch->window.unit_of(patch.window.at(space.tree().parameter_box(space.address(cell))));
      loads = {};
      for (const Address &leaf :
           old.space->tree().leaves_in(int(old_patch - old_patches.begin()), in_old))
        {
          const Box old_in_new = in_old.unit_of(old.space->tree().parameter_box(leaf));
          for (auto [old_cell, past] = old.space->cells_in(leaf); old_cell < past; ++old_cell)
            {
              const Overlap overlap(space, cell, old, old_cell, old_in_new);
              resolve_fields(
                space.element(cell),
                old_in_new.intersection(unit_cube),
                fields,
                2,
                [&](const Box &unit, const Gaussians &near) { overlap.add(unit, near, loads); });
            }
        }
      return true;
    });
  }
} // namespace saiga
