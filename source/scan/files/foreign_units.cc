#include "foreign_units.h"

#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>

#include "columns.h"

namespace saiga
{
  namespace
  {
    /// In the order of ForeignHeader::columns().
    enum ForeignColumn
    {
      x,
      y,
      z,
      power,
      factor,
      mode,
      clock
    };

    constexpr double percent = 0.01;

    bool
    has_words_in_brackets(const std::string &heading)
    {
      const std::size_t bracket = heading.find_first_of("([");
      return bracket != std::string::npos &&
             fold(heading.substr(bracket)).find_first_of("abcdefghijklmnopqrstuvwxyz") !=
               std::string::npos;
    }

    /// The sixth column has two meanings, so its heading may have two units: Vel(m/s)/Time(s).
    void
    read_last_heading(const std::string &heading, ForeignHeader &into)
    {
      const std::vector<std::string> words = words_of(heading);
      for (std::size_t at = 0; at < words.size();)
        if (const auto speed = take_speed_unit(words, at))
          into.speed = {*speed, heading};
        else if (const auto time = find_unit(units::time(), words[at++]))
          into.dwell_time = {*time, heading};
      if (!into.speed && !into.dwell_time && has_words_in_brackets(heading))
        into.unknown.push_back(heading);
    }

    std::string
    symbol_of(const Units &units, const double factor)
    {
      for (const Unit &unit : units)
        if (unit.factor == factor)
          return unit.symbol;
      return fmt::format("units of {:g} {}", factor, units[0].symbol);
    }
  } // namespace

  std::optional<double>
  take_speed_unit(const std::vector<std::string> &words, std::size_t &at)
  {
    // One word is not enough, since "ms" is a time. Three are as in "mm per s".
    for (const std::size_t count : {3, 2})
      if (at + count <= words.size())
        if (const auto unit =
              find_unit(units::speed(), join({words.begin() + at, words.begin() + at + count}, "")))
          {
            at += count;
            return unit;
          }
    return std::nullopt;
  }

  const std::vector<Column> &
  ForeignHeader::columns()
  {
    static const std::vector<Column> all = [] {
      Units powers = units::power();
      powers.emplace_back("%", percent, "percent");
      return std::vector<Column>{
        coordinate_column("x"),
        coordinate_column("y"),
        coordinate_column("z"),
        {"Power(W)", {"power", "laser power", "beam power", "p"}, powers, false},
        {"Pmod", {"pmod", "factor", "power factor", "power modifier", "multiplier"}, powers, false},
        {"Mode", {"mode"}, {}, false},
        {"Time(s)", {"time", "t"}, units::time(), false}};
    }();
    return all;
  }

  ForeignHeader::ForeignHeader(const TableHeader &header,
                               const std::size_t  row_width,
                               const std::string &file_name)
    : place(fmt::format("{}:{}", file_name, header.line_number))
  {
    const auto &headings = header.headings;
    if (!headings[x] || !headings[y] || !headings[z])
      return;
    const std::size_t first = headings[x]->cell;
    const auto        is_at = [&](const ForeignColumn quantity, const std::size_t offset) {
      return headings[quantity] && headings[quantity]->cell == first + offset;
    };
    const ForeignColumn fifth         = is_at(factor, 3) || !headings[power] ? factor : power;
    const bool          has_all_cells = !header.is_comment && header.cells.size() == row_width;
    if (!is_at(y, 1) || !is_at(z, 2) || (headings[fifth] && !is_at(fifth, 3)))
      {
        if (!has_all_cells)
          return; // a title that mentions x, y and z
        refuse(
          place,
          "the header has its columns in another order than this format, where x, y, z and the power follow the first. Reorder them, or check Scan/File/Format.");
      }

    const auto named = [&](const ForeignColumn quantity) -> std::optional<Named> {
      const std::string &heading = header.cells[headings[quantity]->cell];
      if (headings[quantity]->factor)
        return Named{*headings[quantity]->factor, heading};
      if (has_words_in_brackets(heading) && quantity != factor)
        unknown.push_back(heading);
      return std::nullopt;
    };
    lengths = {named(x), named(y), named(z)};
    // An axis without a unit has that of the others, as in "X Y Z (mm)".
    for (std::optional<Named> &length : lengths)
      for (const std::optional<Named> &other : lengths)
        if (!length)
          length = other;

    if (headings[fifth])
      {
        if (const auto unit = named(fifth))
          (unit->factor == percent ? power_factor : watts) = unit;
        else if (fifth == factor)
          power_factor = {1, header.cells[first + 3]};
      }
    has_mode         = headings[mode].has_value();
    starts_with_time = headings[clock] && headings[clock]->cell + 1 == first;
    if (starts_with_time)
      time = named(clock);

    // If there are more headings than columns, blanks have cut the last one apart.
    n_cells = header.cells.size() + 1 - first;
    if (n_cells > 5 && !starts_with_time)
      read_last_heading(n_cells > row_width ?
                          join({header.cells.begin() + first + 4, header.cells.end()}, " ") :
                          header.cells[first + 4],
                        *this);
  }

  ForeignUnits::ForeignUnits(const ForeignHeader           &header,
                             const std::string             &format,
                             const Parameters              &parameters,
                             const std::function<double()> &base)
  {
    using Named              = std::optional<ForeignHeader::Named>;
    const bool is_detected   = parameters.text("Scan/File/Format") == "automatic";
    bool       is_any_given  = false;
    const auto refuse_format = [&](const Named       &named,
                                   const std::string &own,
                                   const std::string &parameter = "") {
      refuse(
        header.place,
        "the header says {}, but the chosen Scan/File/Format has {} there. Set that to 'automatic' to go by the header{}, or correct the header.",
        quote(named->heading),
        own,
        parameter.empty() ? "" : ", set " + parameter);
    };
    const auto choose = [&](const Named       &named,
                            const Units       &units,
                            const double       own,
                            const std::string &parameter = "") {
      const auto given =
        parameter.empty() ? std::nullopt : find_unit(units, parameters.text(parameter));
      is_any_given = is_any_given || given;
      if (named && given && named->factor != *given)
        refuse(header.place,
               "the header says {}, but {} is {}. Make the two agree.",
               quote(named->heading),
               parameter,
               symbol_of(units, *given));
      if (named && !given && !is_detected && named->factor != own)
        refuse_format(named, symbol_of(units, own), parameter);
      return named ? named->factor : given.value_or(own);
    };
    for (int axis = 0; axis < 3; ++axis)
      lengths[axis] = choose(header.lengths[axis],
                             units::length(),
                             format == "3dthesis" ? 1e-3 : 1,
                             "Scan/File/Length unit");
    if (format != "adamantine event series")
      speed = choose(header.speed, units::speed(), 1, "Scan/File/Speed unit");
    time = choose(header.starts_with_time ? header.time : header.dwell_time, units::time(), 1);

    if (format == "additivefoam")
      {
        if (header.power_factor && header.power_factor->factor != 1)
          refuse_format(header.power_factor, "W");
        power = choose(header.watts, units::power(), 1);
      }
    else if (!header.watts)
      power = factor_base.emplace(base()) * (header.power_factor ? header.power_factor->factor : 1);
    // 3DThesis advises factors in W on a power of 1. Then the header and the format agree.
    else if (power = header.watts->factor; !is_detected && factor_base.emplace(base()) != power)
      refuse_format(header.watts, "a factor on Laser/Power");

    if (!header.unknown.empty() && !is_any_given)
      logging::warn(fmt::format(
        "{}: the column {} has no unit that we know. Lengths are taken in {}, and speeds in {}.",
        header.place,
        quote(header.unknown[0]),
        symbol_of(units::length(), lengths.x),
        symbol_of(units::speed(), speed)));
  }
} // namespace saiga
