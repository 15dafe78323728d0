#include <saiga/base/text/strings.h>
#include <saiga/base/text/units.h>

#include <algorithm>

namespace saiga
{
  Unit::Unit(std::string            symbol,
             const double           factor,
             const std::string_view other_spellings,
             const double           offset)
    : symbol(std::move(symbol))
    , factor(factor)
    , offset(offset)
    , keys{join(words_of(this->symbol), "")}
  {
    for (const std::string_view spelling : split_words(other_spellings))
      keys.push_back(join(words_of(spelling), ""));
  }

  const Units &
  units::time()
  {
    static const Units all{{"s", 1, "sec secs second seconds"},
                           {"ms", 1e-3, "msec millisecond milliseconds"},
                           {"us", 1e-6, "usec microsecond microseconds"},
                           {"ns", 1e-9, "nsec nanosecond nanoseconds"}};
    return all;
  }

  const Units &
  units::length()
  {
    static const Units all{
      {"m", 1, "meter meters metre metres"},
      {"cm", 1e-2, "centimeter centimeters centimetre centimetres"},
      {"mm", 1e-3, "millimeter millimeters millimetre millimetres"},
      {"um", 1e-6, "micron microns micrometer micrometers micrometre micrometres"},
      {"in", 0.0254, "inch inches"}};
    return all;
  }

  const Units &
  units::speed()
  {
    static const Units all = [] {
      Units speeds;
      for (const Unit &time : {Unit("s", 1, "sec second"), Unit("min", 60, "minute")})
        for (const Unit &way : length())
          {
            Unit &speed =
              speeds.emplace_back(way.symbol + "/" + time.symbol, way.factor / time.factor);
            for (const std::string &above : way.keys)
              for (const std::string &below : time.keys)
                for (const std::string &end : {below, "per" + below, below + "1", below + "⁻¹"})
                  speed.keys.push_back(above + end); // the 1 is what remains of "m s^-1"
          }
      return speeds;
    }();
    return all;
  }

  const Units &
  units::power()
  {
    static const Units all{{"W", 1, "watt watts"}, {"kW", 1e3, "kilowatt kilowatts"}};
    return all;
  }

  const Units &
  units::temperature()
  {
    static const Units all{
      {"K", 1, "kelvin °K degK"},
      {"°C", 1, "C ºC ˚C ℃ oC degC degreeC degreesC celsius °Celsius degreesCelsius", 273.15},
      {"°F",
       5. / 9,
       "F ºF ˚F ℉ degF degreeF degreesF fahrenheit degreesFahrenheit",
       459.67 * 5 / 9}};
    return all;
  }

  std::vector<std::string>
  words_of(const std::string_view text)
  {
    const auto is_between = [&](const std::size_t i, const char first, const char last) {
      return i < text.size() && text[i] >= first && text[i] <= last;
    };
    const auto is_upper = [&](const std::size_t i) {
      return is_between(i, 'A', 'Z');
    };
    const auto is_lower = [&](const std::size_t i) {
      return is_between(i, 'a', 'z');
    };

    std::vector<std::string> words(1);
    const auto               end_word = [&] {
      if (!words.back().empty())
        words.emplace_back();
    };
    for (std::size_t i = 0; i < text.size(); ++i)
      if (const std::string_view two = text.substr(i, 2);
          two == "µ" || two == "μ" || two == "Μ") // the micro sign, and the small and capital mu
        {
          end_word();
          words.back() += 'u';
          ++i;
        }
      else if (is_upper(i))
        {
          if (i > 0 && (is_lower(i - 1) || (is_upper(i - 1) && is_lower(i + 1))))
            end_word();
          words.back() += char(text[i] - 'A' + 'a');
        }
      else if (is_lower(i) || is_between(i, '0', '9') || text[i] == '%' || (text[i] & 0x80) != 0)
        words.back() += text[i];
      else if (words.size() > 1 && words.back() == "in" && (text[i] == ' ' || text[i] == '_') &&
               text.find_first_not_of(" _)]", i) != std::string_view::npos)
        words.back().clear(); // the preposition, and not the inch
      else
        end_word();
    if (words.back().empty())
      words.pop_back();
    return words;
  }

  const Unit *
  unit_spelled(const Units &units, const std::string_view text)
  {
    const std::string key = join(words_of(text), "");
    for (const Unit &unit : units)
      if (std::find(unit.keys.begin(), unit.keys.end(), key) != unit.keys.end())
        return &unit;
    return nullptr;
  }

  std::optional<double>
  find_unit(const Units &units, const std::string_view text)
  {
    const Unit *const unit = unit_spelled(units, text);
    return unit != nullptr ? std::optional(unit->factor) : std::nullopt;
  }

  std::vector<std::string>
  symbols_of(const Units &units)
  {
    std::vector<std::string> symbols;
    symbols.reserve(units.size());
    for (const Unit &unit : units)
      symbols.push_back(unit.symbol);
    return symbols;
  }
} // namespace saiga
