#pragma once

#include <saiga/scan/path.h>

#include <functional>

namespace saiga
{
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

    /// Warns if any was outside. The weights are shares of @p what.
    void
    warn(const std::string &what) const;

  private:
    Laser::Setting from, to;
    double         all = 0, outside = 0, worst_ratio = 0;
    std::string    worst;
  };

  /// Warns if the moves of a @p path up to the time @p end leave the range of the @p laser.
  void
  warn_outside_fitted_range(const ScanPath &path, const Laser &laser, double end);
} // namespace saiga
