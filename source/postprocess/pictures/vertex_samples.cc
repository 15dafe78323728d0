#include "vertex_samples.h"

#include <saiga/base/parallel/share_out.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>

#include <numeric>
#include <utility>

namespace saiga
{
  VertexSamples::VertexSamples(const Scene              &scene,
                               const double              time,
                               const std::vector<Brick> &bricks,
                               const ConformingMesh     &mesh,
                               WindowBudget             &budget)
    : numbers(width * mesh.vertices().size())
  {
    // A thread takes so many vertices at a time.
    constexpr std::size_t batch_size = 512;

    const Space    &space    = scene.space();
    const Material &material = scene.material;

    // In the order of the bricks, a window is done with before it is forgotten.
    std::vector<int> wanted(mesh.vertices().size());
    std::iota(wanted.begin(), wanted.end(), 0);
    std::stable_sort(wanted.begin(), wanted.end(), [&](const int a, const int b) {
      return mesh.vertices()[a].brick < mesh.vertices()[b].brick;
    });

    std::vector<Vec3>      positions(wanted.size());
    std::vector<CellPoint> places(wanted.size());
    parallel_for(wanted.size(), batch_size, [&](const std::size_t i) {
      const auto &[brick, parameters] = mesh.vertices()[wanted[i]];
      const int cell                  = bricks[brick].cell;
      places[i]    = {cell, space.tree().parameter_box(space.address(cell)).unit_of(parameters)};
      positions[i] = space.element(cell).map(places[i].unit).position;
    });

    // A vertex on a wall may lie this far outside of it, by rounding.
    const double tolerance = 1e-5 * scene.part.bounding_box().diameter();
    // A picture's colours reach up to the melt, so it need not be right to a fraction of a kelvin.
    const double rise = 0.5 * (material.liquidus_temperature - material.platform_temperature);
    const auto   view = budget.view(scene, {time, time, rise}, positions, tolerance, 1);
    share_work(wanted.size(), batch_size, [&](const std::size_t i) {
      const auto course = scene.solution() != nullptr ? view->course_in(positions[i], places[i]) :
                                                        view->course(positions[i], tolerance);
      const Course::Reading reading =
        course ? course->at(time) : Course::Reading{0, material.platform_temperature, 0};
      set(wanted[i], {positions[i], reading.analytic, reading.correction});
    });
    ranks::sum(numbers);
  }

  void
  VertexSamples::set(const int vertex, const Point &point)
  {
    const auto &[x, analytic, correction] = point;
    const std::array<double, width> row{x.x, x.y, x.z, analytic, correction};
    std::copy(row.begin(), row.end(), &numbers[width * vertex]);
  }
} // namespace saiga
