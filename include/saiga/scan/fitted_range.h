#pragma once

#include <saiga/scan/path.h>

#include <functional>

namespace saiga
{
  /// Whether a @p laser has a range of settings that it was calibrated on.
  bool
  is_calibrated(const Laser &laser);

  /// Collects the settings that lie outside those that a laser was calibrated on, for one warning.
  class FittedRange
  {
  public:
    explicit FittedRange(const Laser &laser)
      : from(laser.scaling.fitted_from)
      , to(laser.scaling.fitted_to)
    {}

    /// Counts a @p setting with a @p weight. The @p place is asked for only if it is the furthest
    /// outside so far.
    void
    check(const Laser::Setting &setting, double weight, const std::function<std::string()> &place);

    /// The share of the weights that was outside.
    double
    share_outside() const
    {
      return outside > 0 ? outside / all : 0;
    }

    /// Warns if any was outside. The weights are shares of @p what.
    void
    warn(const std::string &what = "the lit time") const;

  private:
    Laser::Setting from, to;
    double         all = 0, outside = 0, worst_ratio = 0;
    std::string    worst;
  };

  /// Checks the moves of a @p path up to the time @p end, each with the time that it is lit.
  FittedRange
  fitted_range_of(const ScanPath &path, const Laser &laser, double end);
} // namespace saiga
