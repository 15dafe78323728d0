#include <saiga/base/parallel/share_out.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/pictures/field_sampling.h>

#include <deal.II/base/point.h>
#include <deal.II/base/utilities.h>

#include "base/sorting.h"
#include "conforming_mesh.h"
#include "postprocess/rise_shares.h"

namespace saiga
{
  namespace
  {
    /// All cells, column by column along a Hilbert curve. In that order, a window is done with
    /// before it is forgotten.
    std::vector<int>
    cells_by_place(const Space &space)
    {
      std::vector<dealii::Point<2>> middles;
      for (int cell = 0; cell < space.n_cells(); ++cell)
        {
          const Vec3 middle = space.element(cell).block().box.center();
          middles.emplace_back(middle.x, middle.y);
        }
      constexpr int bits   = 10;
      const auto    places = dealii::Utilities::inverse_Hilbert_space_filling_curve(middles, bits);
      return order_by(middles.size(), [&](const int cell) { return places[cell]; });
    }

    /// The position of a vertex, and T̃ and T̂ there.
    struct FieldPoint
    {
      Vec3   position;
      double analytic = 0, correction = 0;
    };

    /// At the vertices of a @p mesh of @p bricks. Collective.
    std::vector<FieldPoint>
    sample_vertices(const Scene              &scene,
                    const double              time,
                    const std::vector<Brick> &bricks,
                    const ConformingMesh     &mesh,
                    WindowBudget             &budget)
    {
      // A thread takes so many vertices at a time.
      constexpr std::size_t batch = 512;

      // In the order of the bricks, a window is done with before it is forgotten.
      const std::vector<int> order =
        order_by(mesh.vertices.size(), [&](const int v) { return mesh.vertices[v].brick; });

      const Space           &space = scene.space();
      std::vector<Vec3>      positions(order.size());
      std::vector<CellPoint> places(order.size());
      parallel_for(order.size(), batch, [&](const std::size_t i) {
        const auto &[brick, parameters] = mesh.vertices[order[i]];
        const int cell                  = bricks[brick].cell;
        places[i]    = {cell, space.tree().parameter_box(space.address(cell)).unit_of(parameters)};
        positions[i] = space.element(cell).map(places[i].unit).position;
      });

      // A vertex on a wall may lie this far outside of it, by rounding.
      const double tolerance = 1e-5 * scene.part.bounding_box().diameter();
      const double platform  = scene.material.platform_temperature,
                   rise =
                     picture_share_of_liquidus * (scene.material.liquidus_temperature - platform);
      const auto view  = budget.view(scene, {time, time, rise}, positions, tolerance, 1);
      const auto found = share_out(order.size(), batch, [&](const std::size_t i) {
        const auto course = scene.solution() != nullptr ? view->course_in(positions[i], places[i]) :
                                                          view->course(positions[i], tolerance);
        return std::vector{course ? course->at(time) : Course::Reading{0, platform, 0}};
      });

      std::vector<FieldPoint> samples(order.size());
      for (std::size_t i = 0; i < order.size(); ++i)
        samples[order[i]] = {positions[i], found[i][0].analytic, found[i][0].correction};
      return samples;
    }

    /// The mean over the corners of all @p tiles. On a thin, curved brick, the image of its middle
    /// might lie outside of them.
    FieldPoint
    middle_of(const std::vector<FaceTile> &tiles, const std::vector<FieldPoint> &samples)
    {
      FieldPoint sum;
      double     count = 0;
      for (const FaceTile &tile : tiles)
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

    /// The cells of this rank's share of the bricks.
    vtk::Grid
    draw(const ConformingMesh &mesh, const std::vector<FieldPoint> &samples)
    {
      const auto share = ranks::share_of(mesh.corners.size());
      std::vector<std::optional<std::vector<FaceTile>>> tilings(share.second - share.first);
      parallel_for(tilings.size(), 256, [&](const std::size_t b) {
        tilings[b] = mesh.tiles(int(share.first + b));
      });

      vtk::Grid  grid({"temperature", "analytic", "correction"});
      const auto add_point = [&](const FieldPoint &point) {
        return grid.add_point(
          point.position, {point.analytic + point.correction, point.analytic, point.correction});
      };
      std::vector<int> numbers(mesh.vertices.size(), -1);
      const auto       n = [&](const int vertex) {
        return numbers[vertex] >= 0 ? numbers[vertex] :
                                            numbers[vertex] = add_point(samples[vertex]);
      };
      for (int b = 0; b < int(tilings.size()); ++b)
        if (const auto &tiles = tilings[b]; !tiles)
          {
            const std::array<int, 8> &c = mesh.corners[share.first + b];
            grid.add_cell(vtk::Shape::hexahedron,
                          {n(c[0]), n(c[1]), n(c[2]), n(c[3]), n(c[4]), n(c[5]), n(c[6]), n(c[7])});
          }
        else if (!tiles->empty())
          {
            const int middle = add_point(middle_of(*tiles, samples));
            for (const FaceTile &t : *tiles)
              if (t[3] < 0)
                grid.add_cell(vtk::Shape::tetrahedron, {n(t[0]), n(t[1]), n(t[2]), middle});
              else
                grid.add_cell(vtk::Shape::pyramid, {n(t[0]), n(t[1]), n(t[2]), n(t[3]), middle});
          }
      return grid;
    }
  } // namespace

  vtk::Grid
  sample_field(const Scene &scene, const double time, WindowBudget &budget)
  {
    const Space &space = scene.space();

    Gaussians fields;
    append_fields(scene.pulses(time), scene.material, time, 1, fields);

    const std::vector<Brick> bricks = bricks_for(space, cells_by_place(space), fields);
    const ConformingMesh     mesh(space.tree().topology(), bricks);
    return draw(mesh, sample_vertices(scene, time, bricks, mesh, budget));
  }

  vtk::Grid
  sample_mesh(const Space &space)
  {
    const double rank = ranks::mine();
    vtk::Grid    grid({"level", "size", "rank"});
    for (int cell = space.owned_cells().begin; cell < space.owned_cells().end; ++cell)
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
