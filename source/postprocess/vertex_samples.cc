#include "vertex_samples.h"

#include <saiga/analytic/point_batch.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/base/work_sharing.h>

#include <utility>

namespace saiga
{
  namespace
  {
    /// A thread takes a batch of vertices at a time, and chooses the pulses that reach into it.
    /// From those it chooses again for each run, whose vertices lie close together.
    constexpr std::size_t batch_size = 512, run_size = 64;

    std::vector<double>
    sum_at(const std::vector<Vec3> &positions, const Gaussians &fields)
    {
      Box all;
      for (const Vec3 &position : positions)
        all.add(position);
      Gaussians near_batch, near_run;
      select_in_reach(fields, all, near_batch);

      std::vector<double> sums;
      for (std::size_t first = 0; first < positions.size(); first += run_size)
        {
          const std::size_t past = std::min(first + run_size, positions.size());
          PointBatch        run;
          for (std::size_t i = first; i < past; ++i)
            run.add(positions[i]);
          select_in_reach(near_batch, run.box(), near_run);
          std::vector<double> values(run.padded_size());
          sum_values(near_run, run, values.data());
          sums.insert(sums.end(), values.begin(), values.begin() + std::ptrdiff_t(past - first));
        }
      return sums;
    }
  } // namespace

  VertexSamples::VertexSamples(const Scene              &scene,
                               const Material           &material,
                               const double              time,
                               const Gaussians          &fields,
                               const std::vector<Brick> &bricks,
                               const ConformingMesh     &mesh,
                               std::vector<int>          wanted)
    : numbers(width * mesh.vertices().size())
  {
    // A picture's colours reach up to the melt, so it need not be right to a fraction of a kelvin.
    const auto view = scene.view(
      {time, time, 0.5 * (material.liquidus_temperature - material.platform_temperature)});
    const TemperatureField *const field = scene.field();
    const Space                  &space = scene.space();
    // A vertex on a wall may lie this far outside of it, by rounding.
    const double tolerance = 1e-5 * scene.part.bounding_box().diameter();

    // In the order of the bricks, a window is done with before it is forgotten.
    std::stable_sort(wanted.begin(), wanted.end(), [&](const int a, const int b) {
      return mesh.vertices()[a].brick < mesh.vertices()[b].brick;
    });

    const auto sample_batch = [&](const std::size_t batch) {
      const std::size_t first = batch * batch_size,
                        past  = std::min(first + batch_size, wanted.size());
      std::vector<Vec3>      positions;
      std::vector<double>    corrections;
      int                    cell = -1;
      std::optional<Element> element;
      Box                    cell_parameters;
      NodeValues             coefficients{};
      for (std::size_t i = first; i < past; ++i)
        {
          const auto &[brick, parameters] = mesh.vertices()[wanted[i]];
          if (std::exchange(cell, bricks[brick].cell) != bricks[brick].cell)
            {
              element         = space.element(cell);
              cell_parameters = space.tree().parameter_box(space.address(cell));
              if (field != nullptr)
                coefficients = field->correction_on(cell, time);
            }
          const Vec3 unit = cell_parameters.unit_of(parameters);
          positions.push_back(element->map(unit).position);
          if (field != nullptr)
            corrections.push_back(element->unit_field(coefficients, unit).value);
          else if (const auto course = view->course(positions.back(), tolerance))
            corrections.push_back(course->at(time).correction);
          else
            corrections.push_back(material.platform_temperature);
        }

      const std::vector<double> analytic = sum_at(positions, fields);
      for (std::size_t i = 0; i < positions.size(); ++i)
        {
          const Vec3                     &x = positions[i];
          const std::array<double, width> row{x.x, x.y, x.z, analytic[i], corrections[i]};
          std::copy(row.begin(), row.end(), &numbers[width * wanted[first + i]]);
        }
    };

    const std::size_t n_batches = (wanted.size() + batch_size - 1) / batch_size;
    if (field != nullptr)
      parallel_for(n_batches, 1, sample_batch);
    else
      {
        share_work(n_batches, 1, sample_batch);
        ranks::sum(numbers);
      }
  }
} // namespace saiga
