#include "plausibility.h"

#include <saiga/base/logging.h>

namespace saiga
{
  namespace
  {
    /// Machines scan at about 20 to 2000 W, and at 0.01 to 10 m/s. These bounds leave room around
    /// that, and still catch a value that is off by 1000, or a factor that is taken for W.
    constexpr Range usual_power{5, 5000}, usual_speed{3e-3, 20};

    /// Mirrors jump faster than they scan, and a slow dark move is a way to wait.
    constexpr Range usual_dark_speed{0, 100};

    /// A large factor is meant if it multiplies a small power, and gives no more than this, in W.
    constexpr double ordinary_power = 500;

    /// Less of a path, in m, at an unusual speed is rounding, or the jitter of a standing beam.
    constexpr double least_odd_length = 1e-6;

    bool
    is_outside(const double value, const Range &usual)
    {
      // A speed that comes from a file's times and places may be off by this share.
      constexpr double rounding = 1e-3;

      return value < (1 - rounding) * usual.least || value > (1 + rounding) * usual.most;
    }

    void
    warn_of_value(const std::string &what,
                  const double       value,
                  const char *const  unit,
                  const Range       &usual,
                  const std::string &advice = "Check the unit.")
    {
      logging::warn(fmt::format("{} {:.5g} {} is unusually {}. {}",
                                what,
                                value,
                                unit,
                                value < usual.least ? "low" : "high",
                                advice));
    }

    /// Only the highest power counts, since ramps pass through low ones.
    bool
    warn_of_power(const TimedRows &beam, const ValueOrigins &origins)
    {
      const TimedRow *highest = nullptr;
      for (std::size_t r = 0; r + 1 < beam.rows.size(); ++r)
        if (const TimedRow &row = beam.rows[r];
            beam.rows[r + 1].time > row.time &&
            row.power > (highest != nullptr ? highest->power : 0))
          highest = &row;
      if (highest == nullptr)
        return false;
      const double power = highest->power, base = origins.factor_base.value_or(power);
      const bool   factor_is_power =
        base > 1 && power > largest_usual_factor * base && power > ordinary_power;
      if (!factor_is_power && !is_outside(power, usual_power))
        return false;
      std::string advice = origins.power_advice;
      if (origins.factor_base)
        advice = fmt::format("It is the file's factor {:g} times {:g} W. {}",
                             power / base,
                             base,
                             factor_is_power ? "If the factors are in W, set Laser/Power = 1." :
                                               "Check Laser/Power.");
      warn_of_value(place_of_line(beam.origin, highest->line) + ": the highest power of",
                    power,
                    "W",
                    usual_power,
                    advice);
      return true;
    }

    bool
    warn_of_speed(const TimedRows &beam, const ValueOrigins &origins)
    {
      double odd_length = 0;
      for (std::size_t r = 0; r + 1 < beam.rows.size(); ++r)
        if (const TimedRow &row = beam.rows[r], &next = beam.rows[r + 1];
            next.time > row.time && (row.power > 0 || origins.has_dark_speeds))
          {
            const Vec3   way    = next.position - row.position;
            const double length = norm(Vec3{way.x, way.y, 0}),
                         speed  = length / (next.time - row.time);
            if (const Range &usual = row.power > 0 ? usual_speed : usual_dark_speed;
                is_outside(speed, usual) && (odd_length += length) >= least_odd_length)
              {
                const std::string what =
                  row.power > 0 ? ": the lit beam's speed of" : ": the dark beam's speed of";
                warn_of_value(place_of_line(beam.origin, row.line) + what,
                              speed,
                              "m/s",
                              usual,
                              origins.speed_advice);
                return true;
              }
          }
      return false;
    }
  } // namespace

  void
  warn_of_implausible_rows(const std::vector<TimedRows> &beams, const ValueOrigins &origins)
  {
    for (const auto warn : {warn_of_power, warn_of_speed})
      for (const TimedRows &beam : beams)
        if (warn(beam, origins))
          break;
  }

  void
  warn_of_implausible_laser(const Laser &laser)
  {
    if (laser.power > 0 && is_outside(laser.power, usual_power))
      warn_of_value("Laser/Power:", laser.power, "W", usual_power);
    if (is_outside(laser.speed, usual_speed))
      warn_of_value("Laser/Speed:", laser.speed, "m/s", usual_speed);
  }
} // namespace saiga
