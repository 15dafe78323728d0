#include <saiga/base/error.h>
#include <saiga/postprocess/output_times.h>

#include "spacing.h"

namespace saiga
{
  OutputTimes::OutputTimes(const double       interval,
                           const double       end_time,
                           const double       limit,
                           const std::string &place)
    : interval(interval)
  {
    if (interval > 0 && end_time / interval > limit)
      refuse(
        place,
        "this asks for output at {:.3g} times, and the limit is {:.3g}. Choose an interval of {:g} s or more.",
        end_time / interval,
        limit,
        round_up(end_time / limit));
  }

  OutputTimes::Due
  OutputTimes::take(const double start, const double end, const bool is_last)
  {
    // The times of scenes that were skipped are skipped too.
    if (interval > 0)
      next = std::max(next, std::ceil((start - 2 * time_slack(start)) / interval));
    const double first = next;
    if (interval > 0)
      next = std::max(next, std::floor((end - time_slack(end)) / interval) - 1);
    while (interval > 0 && next * interval < end + (is_last ? 1 : -1) * time_slack(end))
      ++next;
    return {interval, first, std::size_t(next - first)};
  }

  double
  OutputTimes::first_from(const double time) const
  {
    return interval > 0 ? std::ceil((time - time_slack(time)) / interval) * interval : infinity;
  }

  void
  OutputTimes::restore(const Json &saved)
  {
    interval = saved.at(0);
    next     = saved.at(1);
  }
} // namespace saiga
