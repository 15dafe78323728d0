#include <saiga/analytic/point_batch.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/base/work_sharing.h>
#include <saiga/geometry/trimming.h>
#include <saiga/postprocess/field_sampling.h>
#include <saiga/space/quadrature.h>

#include <deal.II/base/point.h>
#include <deal.II/base/utilities.h>

#include <numeric>

namespace saiga
{
  namespace
  {
    /// Draws the part in a box of a cut cell, as hexahedra on trapezoids.
    template <typename Add>
    void
    draw_cut(const Space &space,
             const int    cell,
             const Box   &box,
             const int    n,
             vtk::Grid   &grid,
             const Add   &add)
    {
      const Box         whole = space.element(cell).block().box;
      std::vector<Vec3> units;
      for_each_index({}, {n, n, n}, [&](const Triple &i) {
        const Vec3 corner{1. * i[0], 1. * i[1], 1. * i[2]};
        for (const Prism &prism : space.chunk(cell)->prisms)
          {
            const Prism piece =
              prism.within(whole.at(box.at(Box{corner / n, (corner + Vec3{1, 1, 1}) / n})));
            for (const auto &corners : trapezoids(piece.loops))
              for (int c = 0; c < 8; ++c)
                units.push_back(whole.unit_of(
                  Vec3{corners[c % 4].x, corners[c % 4].y, c < 4 ? piece.bottom : piece.top}));
          }
      });
      int a = grid.n_points();
      for (add(units); a < grid.n_points(); a += 8)
        grid.add_cell(vtk::Shape::hexahedron, {a, a + 1, a + 2, a + 3, a + 4, a + 5, a + 6, a + 7});
    }

    /// Draws a box of a cell as @p n hexahedra a direction. `add(units)` adds points to the grid.
    template <typename Add>
    void
    draw(const Space &space,
         const int    cell,
         const Box   &box,
         const int    n,
         vtk::Grid   &grid,
         const Add   &add)
    {
      if (space.is_cut(cell))
        return draw_cut(space, cell, box, n, grid, add);
      const int         first = grid.n_points(), dy = n + 1, dz = dy * dy;
      std::vector<Vec3> units;
      for_each_index({}, {dy, dy, dy}, [&](const Triple &i) {
        units.push_back(box.at(Vec3{1. * i[0], 1. * i[1], 1. * i[2]} / n));
      });
      add(units);
      for_each_index({}, {n, n, n}, [&](const Triple &i) {
        const int a = first + i[0] + dy * i[1] + dz * i[2], b = a + dz;
        grid.add_cell(vtk::Shape::hexahedron,
                      {a, a + 1, a + 1 + dy, a + dy, b, b + 1, b + 1 + dy, b + dy});
      });
    }

    /// Calls `draw_item(item, grid)` on all threads, with copies of the empty @p grid, and joins
    /// the results in order. If the @p items @p are_shared, each rank draws some of them.
    template <typename Item, typename Draw>
    vtk::Grid
    draw_all(const std::vector<Item> &items,
             const bool               are_shared,
             vtk::Grid                grid,
             const Draw              &draw_item)
    {
      constexpr std::size_t  batch = 4;
      std::vector<vtk::Grid> batches((items.size() + batch - 1) / batch, grid);
      const auto             draw_batch = [&](const std::size_t b) {
        for (std::size_t i = batch * b; i < std::min(batch * (b + 1), items.size()); ++i)
          draw_item(items[i], batches[b]);
      };
      if (are_shared)
        share_work(batches.size(), 1, draw_batch);
      else
        parallel_for(batches.size(), 1, draw_batch);
      for (vtk::Grid &some : batches)
        grid.append(std::exchange(some, vtk::Grid()));
      return grid;
    }

    std::vector<int>
    listed(const NumberRange &range)
    {
      std::vector<int> numbers(range.size());
      std::iota(numbers.begin(), numbers.end(), range.begin);
      return numbers;
    }

    /// A cell is drawn in pieces of at most this many σ of the pulses in it.
    constexpr double sigmas_per_piece = 1.2;

    /// All cells, column by column along a Hilbert curve. In that order, a window is done with
    /// before it is forgotten.
    std::vector<int>
    cells_by_place(const Space &space)
    {
      std::vector<int>              cells = listed({0, space.n_cells()});
      std::vector<dealii::Point<2>> middles;
      for (const int cell : cells)
        {
          const Vec3 middle = space.element(cell).block().box.center();
          middles.emplace_back(middle.x, middle.y);
        }
      constexpr int bits   = 10;
      const auto    places = dealii::Utilities::inverse_Hilbert_space_filling_curve(middles, bits);
      std::stable_sort(cells.begin(), cells.end(), [&](const int a, const int b) {
        return places[a] < places[b];
      });
      return cells;
    }

    /// A box in a cell.
    struct Portion
    {
      int cell;
      Box box;
    };

    /// A cell along the last track may hold a tenth of all work, so it is cut up.
    std::vector<Portion>
    shared_portions(const Space &space, const Gaussians &fields)
    {
      const std::vector<int>            cells = cells_by_place(space);
      std::vector<std::vector<Portion>> of_cell(cells.size());
      parallel_for(cells.size(), 8, [&](const std::size_t c) {
        resolve_fields(space.element(cells[c]),
                       unit_cube,
                       fields,
                       8 * sigmas_per_piece,
                       [&](const Box &box, const Gaussians &) {
                         of_cell[c].push_back({cells[c], box});
                       });
      });
      std::vector<Portion> portions;
      for (const std::vector<Portion> &some : of_cell)
        portions.insert(portions.end(), some.begin(), some.end());
      return portions;
    }

    std::vector<Portion>
    owned_portions(const Space &space)
    {
      std::vector<Portion> portions;
      for (const int cell : listed(space.owned_cells()))
        portions.push_back({cell, unit_cube});
      return portions;
    }
  } // namespace

  vtk::Grid
  sample_field(const Scene &scene, const Material &material, const double time)
  {
    const Space &space = scene.space();
    Gaussians    fields;
    append_fields(scene.pulses(time), material, time, 1, fields);

    // A picture's colours reach up to the melt, so it need not be right to a fraction of a kelvin.
    const auto view = scene.view(
      {time, time, 0.5 * (material.liquidus_temperature - material.platform_temperature)});
    const TemperatureField *const field     = scene.field();
    const double                  tolerance = 1e-5 * scene.part.bounding_box().diameter();
    return draw_all(
      field != nullptr ? owned_portions(space) : shared_portions(space, fields),
      field == nullptr,
      vtk::Grid({"temperature", "analytic", "correction"}),
      [&](const Portion &portion, vtk::Grid &grid) {
        const int        cell    = portion.cell;
        const Element    element = space.element(cell);
        const NodeValues coefficients =
          field != nullptr ? field->correction_on(cell, time) : NodeValues();
        resolve_fields(
          element,
          portion.box,
          fields,
          sigmas_per_piece,
          [&](const Box &box, const Gaussians &near) {
            draw(space, cell, box, 2, grid, [&](const std::vector<Vec3> &units) {
              PointBatch points;
              for (const Vec3 &unit : units)
                points.add(element.map(unit).position);
              std::vector<double> analytic(points.padded_size());
              sum_values(near, points, analytic.data());
              for (std::size_t i = 0; i < units.size(); ++i)
                {
                  const auto course =
                    field != nullptr ? nullptr : view->course(points.point(i), tolerance);
                  const double correction =
                    field != nullptr ?
                      element.unit_field(coefficients, units[i]).value :
                      (course ? course->at(time).correction : material.platform_temperature);
                  grid.add_point(points.point(i),
                                 {analytic[i] + correction, analytic[i], correction});
                }
            });
          });
      });
  }

  vtk::Grid
  sample_field(const TemperatureField &field, const double time)
  {
    return sample_field(StepScene(field), field.material(), time);
  }

  vtk::Grid
  sample_mesh(const Space &space)
  {
    const double rank = ranks::mine();
    return draw_all(listed(space.owned_cells()),
                    false,
                    vtk::Grid({"level", "size", "rank"}),
                    [&](const int cell, vtk::Grid &grid) {
                      const Element element = space.element(cell);
                      const double level = space.address(cell).level, size = element.block().size();
                      draw(space, cell, unit_cube, 1, grid, [&](const std::vector<Vec3> &units) {
                        for (const Vec3 &unit : units)
                          grid.add_point(element.map(unit).position, {level, size, rank});
                      });
                    });
  }
} // namespace saiga
