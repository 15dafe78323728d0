#include "melt_watch.h"

namespace saiga
{
  bool
  MeltWatch::follow(const FreezingBand &band, const double before, const double now, float next)
  {
    next            = std::isnan(next) ? band.lower : next;
    const float old = std::isnan(rise) ? -next - 1 : rise;
    rise            = next;

    const auto time_at = [&](const float value) {
      return before + (now - before) * std::clamp((value - old) / (next - old), 0.F, 1.F);
    };
    if (!std::exchange(is_open, true))
      std::tie(melted, entry_rise) = std::pair(time_at(0), 0.F);
    if (next >= 0)
      solidified = infinity;
    else if (old >= 0)
      solidified = time_at(0);

    if (next >= entry_rise)
      std::tie(entry_time, entry_rise) = std::pair(now, std::min(next, band.upper));
    else if (old > band.upper)
      entry_time = time_at(band.upper);
    is_open   = next > band.lower;
    exit_time = is_open ? now : time_at(band.lower);
    exit_rise = std::clamp(next, band.lower, band.upper);
    return !is_open;
  }
} // namespace saiga
