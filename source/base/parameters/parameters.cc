#include <saiga/base/logging.h>
#include <saiga/base/parameters.h>
#include <saiga/base/text/strings.h>

#include <algorithm>

#include "file_names.h"
#include "parameter_checks.h"

namespace saiga
{
  namespace
  {
    std::vector<double>
    numbers_in(const std::string_view list)
    {
      std::vector<double> numbers;
      if (!list.empty())
        for (const std::string_view item : split(list, ','))
          numbers.push_back(to_number(item).value());
      return numbers;
    }
  } // namespace

  void
  Parameters::declare(const Entry &entry)
  {
    if (is_declared(entry.path))
      refuse(entry.path, "this parameter is declared twice. Rename it in one of the plugins.");
    const std::string value                    = checked_value(entry, entry.default_value, ".");
    declared.emplace_back(entry).default_value = value;
    states[entry.path]                         = {value};
  }

  void
  Parameters::declare_number(const std::string &path,
                             const double       value,
                             const std::string &unit,
                             const Range        range,
                             const std::string &meaning)
  {
    declare({path, Kind::number, fmt::format("{}", value), unit, meaning, range});
  }

  void
  Parameters::declare_integer(const std::string &path,
                              const int          value,
                              const Range        range,
                              const std::string &meaning)
  {
    declare({path, Kind::integer, std::to_string(value), "", meaning, range});
  }

  void
  Parameters::declare_flag(const std::string &path, const bool value, const std::string &meaning)
  {
    declare({path, Kind::flag, value ? "true" : "false", "", meaning});
  }

  void
  Parameters::declare_choice(const std::string              &path,
                             const std::string              &value,
                             const std::vector<std::string> &choices,
                             const std::string              &meaning)
  {
    declare({path, Kind::choice, value, "", meaning, {}, choices});
  }

  void
  Parameters::declare_file(const std::string &path, const std::string &meaning)
  {
    declare({path, Kind::file, "", "", meaning});
  }

  void
  Parameters::declare_numbers(const std::string &path,
                              const std::string &value,
                              const std::string &unit,
                              const Range        range,
                              const std::string &meaning)
  {
    declare({path, Kind::numbers, value, unit, meaning, range});
  }

  void
  Parameters::mark_as_override(const std::string &path)
  {
    states.at(path).is_override = true;
  }

  bool
  Parameters::is_unused_override(const std::string &path) const
  {
    return state_of(path).is_override && !is_set(path);
  }

  void
  Parameters::set(const std::string           &path,
                  const std::string           &value,
                  const std::string           &origin,
                  const std::filesystem::path &folder)
  {
    std::vector<std::string> known;
    for (const Entry &entry : declared)
      if (fold(entry.path) == fold(path))
        {
          State &state = states[entry.path];
          state.value  = at_place(origin + ": " + entry.path,
                                 [&] { return checked_value(entry, value, folder); });
          state.origin = origin;
          return;
        }
      else
        known.push_back(entry.path);
    refuse(origin, "{}", advice_on_unknown(path, known, "parameter"));
  }

  const Parameters::State &
  Parameters::state_of(const std::string &path) const
  {
    if (!is_declared(path))
      throw std::logic_error("the parameter " + path + " is read but was not declared.");
    return states.at(path);
  }

  std::string
  Parameters::peek(const Entry &entry) const
  {
    return state_of(entry.path).value;
  }

  std::string
  Parameters::text(const std::string &path) const
  {
    state_of(path).was_read = true;
    return state_of(path).value;
  }

  double
  Parameters::number(const std::string &path) const
  {
    return to_number(text(path)).value();
  }

  int
  Parameters::integer(const std::string &path) const
  {
    return int(number(path));
  }

  bool
  Parameters::flag(const std::string &path) const
  {
    return text(path) == "true";
  }

  std::string
  Parameters::existing_file(const std::string &path) const
  {
    std::string     name = text(path);
    std::error_code error;
    if (name.empty())
      refuse(place(path), "the chosen model needs a file. Set its name.");
    if (!std::filesystem::exists(name, error))
      refuse(place(path),
             "there is no file {}. Check the name, which is relative to the .prm file.",
             name);
    note_input_file(name);
    return name;
  }

  void
  Parameters::note_input_file(const std::string &name) const
  {
    if (const std::string whole = std::filesystem::absolute(name);
        std::find(inputs.begin(), inputs.end(), whole) == inputs.end())
      inputs.push_back(whole);
  }

  std::vector<std::string>
  Parameters::files(const std::string &path) const
  {
    return names_in(text(path));
  }

  std::vector<double>
  Parameters::numbers(const std::string &path, const std::size_t count) const
  {
    std::vector<double> list = numbers_in(text(path));
    if (count > 0 && list.size() != count)
      refuse(place(path), "give {} numbers with commas between them, not {}.", count, list.size());
    return list;
  }

  std::optional<double>
  Parameters::optional_number(const std::string &path) const
  {
    return numbers(path).empty() ? std::nullopt : std::optional(numbers(path, 1)[0]);
  }

  std::vector<Vec3>
  Parameters::points(const std::string &path) const
  {
    const std::string list = text(path);
    std::vector<Vec3> found;
    for (const std::string_view point : split(list, ';'))
      if (const auto x = numbers_in(point); !x.empty())
        found.push_back({x[0], x[1], x[2]});
    return found;
  }

  bool
  Parameters::is_set(const std::string &path) const
  {
    return !state_of(path).origin.empty();
  }

  bool
  Parameters::was_read(const std::string &path) const
  {
    return state_of(path).was_read;
  }

  bool
  Parameters::is_declared(const std::string &path) const
  {
    return states.count(path) > 0;
  }

  std::string
  Parameters::place(const std::string &path) const
  {
    return is_set(path) ? state_of(path).origin + ": " + path : path;
  }

  void
  Parameters::warn_of_unread(const std::string &except_in_section) const
  {
    const std::vector<std::string_view> sections = split(except_in_section, ',');
    for (const Entry &entry : declared)
      if (!was_read(entry.path) && peek(entry) != entry.default_value &&
          std::none_of(sections.begin(), sections.end(), [&](const std::string_view section) {
            return starts_with(entry.path, std::string(section) + "/");
          }))
        logging::warn(place(entry.path) + " has no effect with the models and methods chosen.");
  }
} // namespace saiga
