#pragma once

#include "column_field.h"

namespace saiga
{
  /// The temperatures from 5 K above the liquidus to 5 K below. Cooling rates are means over them,
  /// since that at the liquidus itself tends to the rate of the last trace of superheat. All rises
  /// are those of ColumnField.
  struct FreezingBand
  {
    /// The temperature less the liquidus, at a @p rise within the band.
    double
    kelvin(const float rise) const
    {
      return half_width * rise / (rise > 0 ? upper : -lower);
    }

    static constexpr double half_width = 5;

    const GridLevels &levels;

    /// The rises at its ends.
    float upper = edge_rise(levels, half_width) - edge_rise(levels),
          lower = edge_rise(levels, -half_width) - edge_rise(levels);
  };

  /// Follows one place from reading to reading, and tells when it melts and freezes. A dip that
  /// stays within the band is no freezing.
  struct MeltWatch
  {
    /// Takes the reading @p next at the time @p now. The last was at the time @p before. Returns
    /// whether the place has just cooled through the band.
    bool
    read(const FreezingBand &band, const double before, const double now, const float next)
    {
      if (is_open || next >= 0)
        return follow(band, before, now, next);
      rise = next;
      return false;
    }

    /// In K/s: the mean from the entry to the exit.
    double
    cooling_rate(const FreezingBand &band) const
    {
      return (band.kelvin(entry_rise) - band.kelvin(exit_rise)) / (exit_time - entry_time);
    }

    /// At the last reading, or not a number.
    float rise = std::numeric_limits<float>::quiet_NaN();

    /// From its melting until it has cooled through the band.
    bool   is_open = false;
    double melted = 0, solidified = infinity;

    /// Its way down through the band so far, which starts at the band's top or at a lower peak.
    double entry_time = 0, exit_time = 0;
    float  entry_rise = 0, exit_rise = 0;

  private:
    bool
    follow(const FreezingBand &band, double before, double now, float next);
  };
} // namespace saiga
