#include <saiga/base/logging.h>
#include <saiga/scan/fitted_range.h>
#include <saiga/scan/moves.h>

namespace saiga
{
  bool
  is_calibrated(const Laser &laser)
  {
    return !laser.scaling.fitted_from.is_zero() || laser.scaling.fitted_to.power < infinity;
  }

  void
  FittedRange::check(const Laser::Setting               &setting,
                     const double                        weight,
                     const std::function<std::string()> &place)
  {
    // The speeds of a scan file come from rounded times and places.
    constexpr double slack = 1.01;

    constexpr std::array<const char *, 3> names{"power", "speed", "spot radius"},
      units{"W", "m/s", "m"};

    bool is_outside = false;
    for (std::size_t i = 0; i < names.size(); ++i)
      {
        const auto   member = Laser::Setting::members[i];
        const double value  = setting.*member,
                     ratio  = std::max(from.*member / std::max(value, 1e-300), value / to.*member);
        is_outside          = is_outside || ratio > slack;
        if (ratio > std::max(worst_ratio, slack))
          {
            worst_ratio = ratio;
            worst =
              fmt::format("{}: the {} is {:.4g} {}, outside the fitted range of {:.4g} to {:.4g}",
                          place(),
                          names[i],
                          value,
                          units[i],
                          from.*member,
                          to.*member);
          }
      }
    all += weight;
    outside += is_outside ? weight : 0;
  }

  void
  FittedRange::warn(const std::string &what) const
  {
    if (outside > 0)
      logging::warn(fmt::format(
        "{}. For {:.3g} % of {} the calibration is extrapolated, and may be far off. Measure tracks there, and calibrate again.",
        worst,
        100 * outside / all,
        what));
  }

  FittedRange
  fitted_range_of(const ScanPath &path, const Laser &laser, const double end)
  {
    FittedRange range(laser);
    if (is_calibrated(laser))
      for (const Beam &beam : path.beams)
        for (const Move &move : beam.moves)
          if (move.power > 0 && move.start < end)
            range.check(setting_of(move, beam, laser), std::min(move.end, end) - move.start, [&] {
              return beam.place(move);
            });
    return range;
  }
} // namespace saiga
