#include "progress_line.h"

#include <saiga/base/logging.h>

#include <utility>

namespace saiga
{
  ProgressLine::ProgressLine(const PreparedCase    &prepared,
                             const Hierarchy *const hierarchy,
                             const double           start)
    : prepared(prepared)
    , hierarchy(hierarchy)
    , start(start)
  {}

  ProgressLine::Estimate
  ProgressLine::from_forecast(const double time)
  {
    // A short run is over before a forecast would pay.
    if (!forecast && watch.seconds() < 1)
      return std::nullopt;
    if (!forecast)
      {
        const Stopwatch making;
        forecast.emplace(prepared, *hierarchy);
        forecasting = making.seconds();
      }

    // Until a twentieth is done, the pace counts for less than the forecast.
    const double total = forecast->seconds_until(infinity), reached = forecast->seconds_until(time),
                 prior = total / 20,
                 pace  = (watch.seconds() - forecasting + prior) /
                        (reached - forecast->seconds_until(start) + prior);
    return std::pair(reached / total, pace * (total - reached));
  }

  ProgressLine::Estimate
  ProgressLine::from_recent_pace(const MeshSimulation::Progress &done)
  {
    const Case &setup = *prepared.setup;
    const Mark  now{watch.seconds(),
                   0.9 * double(done.pulses + 1) / (setup.n_pulses + 1) +
                     0.1 * done.time / std::max(setup.end_time, 1e-300)};
    if (older.share < 0)
      older = newer = now;
    if (now.seconds > 4 * newer.seconds / 3)
      older = std::exchange(newer, now);
    if (now.seconds < older.seconds + 0.2)
      return std::nullopt;
    return std::pair(now.share,
                     (now.seconds - older.seconds) * (1 - now.share) / (now.share - older.share));
  }

  void
  ProgressLine::show(const MeshSimulation::Progress &done)
  {
    if (!logging::is_talking())
      return;
    const Estimate estimate =
      hierarchy != nullptr ? from_forecast(done.time) : from_recent_pace(done);
    if (!estimate)
      return;
    const auto [share, left] = *estimate;
    logging::status(
      fmt::format("{:3.0f} %  t = {:.5g} s, layer {} of {}, step {}, {} left at this pace",
                  100 * share,
                  done.time,
                  done.layer + 1,
                  prepared.setup->n_layers(),
                  done.steps,
                  in_words(std::min(left, 1e9))));
  }
} // namespace saiga
