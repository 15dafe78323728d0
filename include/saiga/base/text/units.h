#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// The units that people write in the headers of tables.
namespace saiga
{
  /// A unit of measurement, with the ways in which people spell it.
  struct Unit
  {
    /// A unit of which one is @p factor in SI. @p other_spellings is a list with blanks between its
    /// words, such as "sec second". Its zero lies at the @p offset in SI.
    Unit(std::string      symbol,
         double           factor,
         std::string_view other_spellings = "",
         double           offset          = 0);

    std::string symbol;
    /// A value times the factor, plus the offset, is in SI units.
    double factor, offset;
    /// The symbol and the other spellings, each as its words_of() run together.
    std::vector<std::string> keys;
  };

  /// The units of one kind of quantity.
  using Units = std::vector<Unit>;

  namespace units
  {
    const Units &
    time();
    const Units &
    length();
    const Units &
    speed();
    const Units &
    power();
    const Units &
    temperature();
  } // namespace units

  /// The words in lower case, without punctuation, and with u for µ. "Time (µs)", "time_us",
  /// "timeUs" and "Time in us" all give {"time", "us"}.
  std::vector<std::string>
  words_of(std::string_view text);

  /// The unit that @p text spells, whatever its case and punctuation, or null.
  const Unit *
  unit_spelled(const Units &units, std::string_view text);

  /// The factor of that unit.
  std::optional<double>
  find_unit(const Units &units, std::string_view text);

  /// The symbol of each of the @p units, for a message that lists them.
  std::vector<std::string>
  symbols_of(const Units &units);
} // namespace saiga
