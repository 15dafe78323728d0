#include "foreign_units.h"

#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>

namespace saiga
{
  namespace
  {
    std::string
    symbol_of(const Units &units, const double factor)
    {
      for (const Unit &unit : units)
        if (unit.factor == factor)
          return unit.symbol;
      return fmt::format("units of {:g} {}", factor, units[0].symbol);
    }

    [[noreturn]] void
    refuse_format(const std::string &place,
                  const std::string &heading,
                  const std::string &own,
                  const std::string &parameter = "")
    {
      refuse(
        place,
        "the header says {}, but the chosen Scan/File/Format has {} there. Set that to 'automatic' to go by the header{}, or correct the header.",
        quote(heading),
        own,
        parameter.empty() ? "" : ", set " + parameter);
    }
  } // namespace

  ForeignUnits::ForeignUnits(const ForeignHeader   &header,
                             const ModeFormat       format,
                             const ForeignSettings &settings)
  {
    const auto choose = [&](const std::optional<ForeignHeader::Named> &named,
                            const Units                               &units,
                            const double                               own,
                            const std::optional<double>                given     = {},
                            const char                                *parameter = "") {
      if (named && given && named->factor != *given)
        refuse(header.place,
               "the header says {}, but {} is {}. Make the two agree.",
               quote(named->heading),
               parameter,
               symbol_of(units, *given));
      if (named && !given && !settings.is_detected && named->factor != own)
        refuse_format(header.place, named->heading, symbol_of(units, own), parameter);
      return named ? named->factor : given.value_or(own);
    };
    for (std::size_t axis = 0; axis < lengths.size(); ++axis)
      lengths[axis] = choose(header.lengths[axis],
                             units::length(),
                             format == ModeFormat::thesis ? 1e-3 : 1,
                             settings.length_unit,
                             "Scan/File/Length unit");
    speed = choose(header.speed, units::speed(), 1, settings.speed_unit, "Scan/File/Speed unit");
    time  = choose(header.starts_with_time ? header.time : header.dwell_time, units::time(), 1);

    if (format == ModeFormat::additive_foam)
      {
        if (header.power_factor && header.power_factor->factor != 1)
          refuse_format(header.place, header.power_factor->heading, "W");
        power = choose(header.watts, units::power(), 1);
      }
    else if (!header.watts)
      power = settings.power() * (header.power_factor ? header.power_factor->factor : 1);
    // 3DThesis advises factors in W on a power of 1. Then the header and the format agree.
    else if (power = header.watts->factor; !settings.is_detected && settings.power() != power)
      refuse_format(header.place, header.watts->heading, "a factor on Laser/Power");

    if (!header.unknown.empty() && !settings.length_unit && !settings.speed_unit)
      logging::warn(fmt::format(
        "{}: the column {} has no unit that we know. Lengths are taken in {}, and speeds in {}.",
        header.place,
        quote(header.unknown[0]),
        symbol_of(units::length(), lengths[0]),
        symbol_of(units::speed(), speed)));
  }
} // namespace saiga
