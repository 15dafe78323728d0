#include "parameter_checks.h"

#include <saiga/base/text/strings.h>

#include <algorithm>

#include "file_names.h"

namespace saiga
{
  namespace
  {
    using Kind = Parameters::Kind;

    std::string
    checked_number(const Parameters::Entry &entry, const std::string_view text)
    {
      const auto value = to_number(text);
      if (!value)
        throw InputError(fmt::format(
          "{} is not a number. Write one such as 2.5e-4, with a decimal point and no unit{}.",
          quote(text),
          entry.unit.empty() ? "" : " (it is in " + entry.unit + ")"));
      if (entry.kind == Kind::integer && *value != std::floor(*value))
        throw InputError(fmt::format("{} is not a whole number.", quote(text)));
      if (*value < entry.range.least || *value > entry.range.most)
        throw InputError(fmt::format("{} is out of range. Give a value {}{}.",
                                     text,
                                     allowed_values(entry),
                                     entry.unit.empty() ? "" : " " + entry.unit));
      return fmt::format("{}", *value);
    }

    std::string
    checked_list(const Parameters::Entry &entry, const std::string_view text)
    {
      std::vector<std::string> items;
      // As in deal.II, a list may end in a comma.
      if (!text.empty())
        for (const std::string_view item :
             split(text.substr(0, text.size() - (text.back() == ',' ? 1 : 0)), ','))
          items.push_back(checked_number(entry, item));
      if (entry.kind == Kind::points && items.size() != 3)
        throw InputError(
          fmt::format("{} is not a point. Write points as x, y, z; x, y, z.", quote(text)));
      return join(items, ", ");
    }

    std::string
    checked_choice(const std::vector<std::string> &choices, const std::string_view text)
    {
      for (const std::string &choice : choices)
        if (fold(choice) == fold(text))
          return choice;
      const std::string near = nearest_word(text, choices);
      throw InputError(fmt::format("{} is not a choice.{} The choices are: {}.",
                                   quote(text),
                                   near.empty() ? "" : " Did you mean '" + near + "'?",
                                   join(choices, ", ")));
    }

    std::string
    last_name(const std::string &path)
    {
      return path.substr(path.rfind('/') + 1);
    }
  } // namespace

  std::string
  checked_value(const Parameters::Entry     &entry,
                const std::string           &value,
                const std::filesystem::path &folder)
  {
    if (value.find('\0') != std::string::npos)
      throw InputError("the value has a zero byte, so it is no text.");
    const std::string_view   text = trim(value);
    std::vector<std::string> items;
    switch (entry.kind)
      {
        case Kind::number:
        case Kind::integer:
          return checked_number(entry, unquoted(text));
        case Kind::flag:
          return checked_choice({"true", "false"},
                                fold(text) == "yes" ? "true" :
                                                      (fold(text) == "no" ? "false" : text));
        case Kind::choice:
          return checked_choice(entry.choices, unquoted(text));
        case Kind::file:
        case Kind::files:
          return absolute_names(text, entry.kind == Kind::files, folder);
        case Kind::numbers:
          return checked_list(entry, text);
        case Kind::points:
          for (const std::string_view point : split(text, ';'))
            if (!point.empty())
              items.push_back(checked_list(entry, point));
          return join(items, "; ");
        default:
          // A value is one line of a saved .prm file, where a tab is a blank.
          std::string line(text);
          std::replace_if(
            line.begin(), line.end(), [](const char c) { return c >= '\t' && c <= '\r'; }, ' ');
          return line;
      }
  }

  std::string
  advice_on_unknown(const std::string              &path,
                    const std::vector<std::string> &known,
                    const std::string              &noun)
  {
    const std::string name = last_name(path), section = path.substr(0, path.size() - name.size());
    std::vector<std::string> siblings, names;
    for (const std::string &other : known)
      {
        names.push_back(last_name(other));
        if (fold(other) == fold(section + names.back()))
          siblings.push_back(names.back());
      }
    const auto paths_named = [&](const std::string &wanted) {
      std::vector<std::string> paths;
      for (const std::string &other : known)
        if (fold(last_name(other)) == fold(wanted))
          paths.push_back("'" + other + "'");
      return join(paths, " or ");
    };

    const std::string problem = fmt::format("there is no {} {}. ", noun, quote(path));
    for (const std::string &other : known)
      if (starts_with(fold(other), fold(path) + "/"))
        return fmt::format("{}That is a subsection, with entries such as '{}'.", problem, other);
    if (const std::string paths = paths_named(name); !paths.empty())
      return problem + "It belongs in another subsection: did you mean " + paths + "?";
    if (const std::string near = nearest_word(name, siblings); !near.empty())
      return problem + "Did you mean '" + section + near + "'?";
    if (const std::string near = nearest_word(name, names); !near.empty())
      return problem + "Did you mean " + paths_named(near) + "?";
    return problem + (siblings.empty() ? "" : "Here you can use: " + join(siblings, ", ") + ". ") +
           "'saiga parameters' lists them all.";
  }

  std::string
  allowed_values(const Parameters::Entry &entry)
  {
    if (entry.kind == Kind::choice)
      return join(entry.choices, ", ");
    const auto [least, most] = entry.range;
    if (most < infinity)
      return fmt::format("from {:g} to {:g}", least, most);
    return least > -infinity ? fmt::format("of at least {:g}", least) : "";
  }
} // namespace saiga
