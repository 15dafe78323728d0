#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/pictures/field_sampling.h>

#include <deal.II/base/point.h>
#include <deal.II/base/utilities.h>

#include <numeric>

#include "vertex_samples.h"

namespace saiga
{
  namespace
  {
    std::vector<int>
    listed(const NumberRange &range)
    {
      std::vector<int> numbers(range.size());
      std::iota(numbers.begin(), numbers.end(), range.begin);
      return numbers;
    }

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

    /// For each of some bricks, the tiles on its surface, or nothing if it stays a hexahedron.
    using Tilings = std::vector<std::optional<std::vector<convex::Tile>>>;

    /// The mean over the corners of all @p tiles. On a thin, curved brick, the image of its middle
    /// might lie outside of them.
    VertexSamples::Point
    middle_of(const std::vector<convex::Tile> &tiles, const VertexSamples &samples)
    {
      VertexSamples::Point sum;
      double               count = 0;
      for (const convex::Tile &tile : tiles)
        for (const int vertex : tile)
          if (vertex >= 0)
            {
              sum.position += samples[vertex].position;
              sum.analytic += samples[vertex].analytic;
              sum.correction += samples[vertex].correction;
              ++count;
            }
      return {sum.position / count, sum.analytic / count, sum.correction / count};
    }

    /// The cells of the bricks from @p first on, which have these @p tilings.
    vtk::Grid
    draw(const ConformingMesh &mesh,
         const int             first,
         const Tilings        &tilings,
         const VertexSamples  &samples)
    {
      vtk::Grid  grid({"temperature", "analytic", "correction"});
      const auto add_point = [&](const VertexSamples::Point &point) {
        return grid.add_point(
          point.position, {point.analytic + point.correction, point.analytic, point.correction});
      };
      std::vector<int> numbers(mesh.vertices().size(), -1);
      const auto       n = [&](const int vertex) {
        return numbers[vertex] >= 0 ? numbers[vertex] :
                                            numbers[vertex] = add_point(samples[vertex]);
      };
      for (int b = 0; b < int(tilings.size()); ++b)
        if (const auto &tiles = tilings[b]; !tiles)
          {
            const std::array<int, 8> &c = mesh.corners(first + b);
            grid.add_cell(vtk::Shape::hexahedron,
                          {n(c[0]), n(c[1]), n(c[2]), n(c[3]), n(c[4]), n(c[5]), n(c[6]), n(c[7])});
          }
        else if (!tiles->empty())
          {
            const int middle = add_point(middle_of(*tiles, samples));
            for (const convex::Tile &t : *tiles)
              if (t[3] < 0)
                grid.add_cell(vtk::Shape::tetrahedron, {n(t[0]), n(t[1]), n(t[2]), middle});
              else
                grid.add_cell(vtk::Shape::pyramid, {n(t[0]), n(t[1]), n(t[2]), n(t[3]), middle});
          }
      return grid;
    }

  } // namespace

  vtk::Grid
  sample_field(const Scene    &scene,
               const Material &material,
               const double    time,
               WindowBudget   &budget)
  {
    const Space &space = scene.space();

    Gaussians fields;
    append_fields(scene.pulses(time), material, time, 1, fields);

    const std::vector<Brick> bricks = bricks_for(space, cells_by_place(space), fields);
    const ConformingMesh     mesh(space.tree().topology(), bricks);
    const auto [first, past] = ranks::share_of(bricks.size());
    const NumberRange own{int(first), int(past)};
    Tilings           tilings(own.size());
    parallel_for(tilings.size(), 256, [&](const std::size_t b) {
      tilings[b] = mesh.tiles(own.begin + int(b));
    });

    const VertexSamples samples(scene, time, bricks, mesh, budget);
    return draw(mesh, own.begin, tilings, samples);
  }

  vtk::Grid
  sample_mesh(const Space &space)
  {
    const double rank = ranks::mine();
    vtk::Grid    grid({"level", "size", "rank"});
    for (const int cell : listed(space.owned_cells()))
      {
        const Element      element    = space.element(cell);
        const Box          parameters = space.tree().parameter_box(space.address(cell));
        const double       level = space.address(cell).level, size = element.block().size();
        std::vector<Brick> bricks;
        append_bricks(space, cell, unit_cube, bricks);
        for (const Brick &brick : bricks)
          {
            const auto n = [&](const int corner) {
              return grid.add_point(element.map(parameters.unit_of(brick.corner(corner))).position,
                                    {level, size, rank});
            };
            grid.add_cell(vtk::Shape::hexahedron, {n(0), n(1), n(2), n(3), n(4), n(5), n(6), n(7)});
          }
      }
    return grid;
  }
} // namespace saiga
