#pragma once

#include <saiga/base/logging.h>
#include <saiga/simulation/results.h>
#include <saiga/simulation/simulator.h>

#include <utility>

namespace saiga
{
  /// Tells how much of a run's wall time has passed. The time that is left comes from the recent
  /// pace, since layers grow or shrink, a contour is far slower than a hatch, and setting up says
  /// nothing about either.
  struct ProgressLine
  {
    void
    show(const Simulator::Progress &done)
    {
      if (!logging::is_talking())
        return;

      // Most of the work goes with the light. The rest goes with the layers, or with the time.
      const int    n_layers   = setup.n_layers();
      const double with_light = n_layers > 1 ? 0.7 : 0.9;
      const Mark   now{watch.seconds(),
                     with_light * double(done.pulses + 1) / (setup.n_pulses + 1) +
                       (1 - with_light) * done.time / std::max(setup.end_time, 1e-300)};

      // A layer's work comes in lumps, so a build is measured from layer to layer.
      if (older.work < 0)
        older = newer = now;
      if (n_layers < 4 || setup.layer_at(done.time) > done.layer)
        {
          if (now.seconds > 4 * newer.seconds / 3)
            older = std::exchange(newer, now);
          if (now.seconds > older.seconds + 0.2 && now.work > older.work)
            ends = now.seconds +
                   (now.seconds - older.seconds) * (1 - now.work) / (now.work - older.work);
        }
      if (ends == 0)
        return;

      const double left = std::clamp(ends - now.seconds, 0., 1e9), spent = earlier + now.seconds;
      logging::status(
        fmt::format("{:3.0f} %  t = {:.5g} s, layer {} of {}, step {}, {} left at this pace",
                    100 * spent / (spent + left),
                    done.time,
                    done.layer + 1,
                    n_layers,
                    done.steps,
                    in_words(left)));
    }

    struct Mark
    {
      double seconds = 0, work = -1;
    };

    const Case &setup;
    /// The seconds that the run has had before a restart.
    double    earlier;
    Stopwatch watch{};

    /// The pace is taken from the older one, which is a quarter to a half of the run ago.
    Mark older{}, newer{};

    /// When the run is expected to end, in s of the watch, or 0 if that cannot be told yet.
    double ends = 0;
  };
} // namespace saiga
