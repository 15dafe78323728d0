#include "progress_line.h"

#include <saiga/base/logging.h>

namespace saiga
{
  void
  ProgressLine::show(const Case &setup, const Simulation::Progress &done)
  {
    const Mark now{watch.seconds(),
                   0.9 * double(done.pulses + 1) / (setup.n_pulses + 1) +
                     0.1 * done.time / std::max(setup.end_time, 1e-300)};
    if (older.share < 0)
      older = newer = now;
    if (now.seconds > 4 * newer.seconds / 3)
      older = std::exchange(newer, now);
    if (now.seconds < older.seconds + 0.2)
      return;
    const double left = (now.seconds - older.seconds) * (1 - now.share) / (now.share - older.share);
    logging::status(
      fmt::format("{:3.0f} %  t = {:.5g} s, layer {} of {}, step {}, {} left at this pace",
                  100 * now.share,
                  done.time,
                  done.layer + 1,
                  setup.n_layers(),
                  done.steps,
                  in_words(std::min(left, 1e9))));
  }
} // namespace saiga
