#include <saiga/base/parallel/share_out.h>
#include <saiga/base/system/stopwatch.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/postprocessor.h>

namespace saiga
{
  void
  Postprocessor::watch(const Scene &scene)
  {
    scene.space(); // now, since all ranks must make it together
    for (double start = scene.start, end = -infinity; end < scene.end; start = end)
      {
        end = scene.end_of_step(start);
        observe(TemperatureField(scene, start, end));
      }
  }

  double
  Postprocessor::rehearse(const Scene &scene)
  {
    std::vector<ExpectedReading> due;
    for (const ExpectedReading &reading : glances(scene.layer))
      if (reading.time >= scene.start && scene.has_reached(reading.time))
        due.push_back(reading);

    // A first reading pays for the windows, and a second tells what each further one costs.
    double left_out = 0;
    for (const std::vector<double> &seconds : share_out(due.size(), 1, [&](const std::size_t r) {
           const auto &[point, time, rise, readings, weight] = due[r];
           const Stopwatch both;
           const auto      view = scene.view({time, time, rise, {point, point}});
           view->temperature(point, time);
           const double first = both.seconds();
           view->temperature(point, time);
           return std::vector{weight * (first + readings * (both.seconds() - first)) -
                              both.seconds()};
         }))
      left_out += seconds[0];
    return left_out / (thread_count() * ranks::count());
  }
} // namespace saiga
