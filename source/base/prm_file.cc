#include <saiga/base/parameter_checks.h>
#include <saiga/base/prm_file.h>
#include <saiga/base/strings.h>
#include <saiga/base/text_file.h>

#include <set>

namespace saiga
{
  namespace
  {
    constexpr std::size_t largest_prm_file = 16 << 20;
    constexpr int         deepest_include  = 8;

    std::string
    without_comment(const std::string_view line)
    {
      std::string text;
      for (const char c : line)
        if (c != '#')
          text += c;
        else if (!text.empty() && text.back() == '\\')
          text.back() = '#';
        else
          break;
      return std::string(trim(text));
    }

    /// The next statement, with its continuation lines, and the place where it begins.
    bool
    next_statement(TextFile &file, std::string &statement, std::string &place)
    {
      statement.clear();
      for (std::string_view line; file.next(line);)
        {
          const std::string text = without_comment(line);
          if (text.empty())
            continue;
          if (statement.empty())
            place = file.place();
          statement += text;
          if (statement.back() != '\\')
            return true;
          statement.pop_back();
        }
      return !trim(statement).empty();
    }

    void
    read_into(std::vector<Setting> &settings,
              const std::string    &name,
              const std::string    &section,
              const int             depth)
    {
      TextFile             file(name, largest_prm_file);
      const auto           folder = std::filesystem::path(name).parent_path() / ".";
      std::vector<Setting> open;
      for (std::string statement, place; next_statement(file, statement, place);)
        {
          const std::string_view word = split_words(statement)[0];
          const std::string keyword   = fold(word), rest(trim(trim(statement).substr(word.size())));
          const std::string prefix    = open.empty() ? section : open.back().path + "/";
          const std::size_t equals    = rest.find('=');
          if (keyword == "set" && equals != std::string::npos)
            settings.push_back({prefix + std::string(trim(rest.substr(0, equals))),
                                rest.substr(equals + 1),
                                place,
                                folder});
          else if (keyword == "subsection" && !rest.empty() && open.size() < 16)
            {
              open.push_back({prefix + rest, "", place, folder, true});
              settings.push_back(open.back());
            }
          else if (keyword == "end" && rest.empty())
            {
              if (open.empty())
                refuse(place, "this 'end' closes no subsection. Remove it.");
              open.pop_back();
            }
          else if (keyword == "include" && !rest.empty())
            {
              if (depth == deepest_include)
                refuse(place,
                       "includes are nested more than {} deep. Does a file include itself?",
                       depth);
              at_place(place, [&] {
                read_into(settings, (folder.parent_path() / rest).string(), prefix, depth + 1);
              });
            }
          else
            refuse(
              place,
              "cannot read {}. A line is 'set Name = value', 'subsection Name', 'end' or a '#' comment, and goes on in the next one if it ends in '\\'.",
              quote(statement));
        }
      if (!open.empty())
        refuse(open.back().origin,
               "the subsection {} is never closed. Add its 'end'.",
               quote(open.back().path));
    }

    void
    check_subsection(const Setting &setting, const Parameters &parameters)
    {
      std::set<std::string> known;
      for (const auto &entry : parameters.entries())
        for (std::size_t end = 0; (end = entry.path.find('/', end + 1)) != std::string::npos;)
          known.insert(entry.path.substr(0, end));
      for (const std::string &section : known)
        if (fold(section) == fold(setting.path))
          return;
      refuse(setting.origin,
             "{}",
             advice_on_unknown(setting.path, {known.begin(), known.end()}, "subsection"));
    }
  } // namespace

  std::vector<Setting>
  read_prm_file(const std::string &name)
  {
    std::vector<Setting> settings;
    read_into(settings, name, "", 0);
    return settings;
  }

  Setting
  read_set_option(const std::string &text)
  {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      refuse("--set", "{} has no value. Write --set \"Section/Name=value\".", quote(text));
    const std::string path  = text.substr(0, equals);
    const auto        names = split(path, '/');
    return {join({names.begin(), names.end()}, "/"), text.substr(equals + 1), "--set"};
  }

  void
  apply_settings(const std::vector<Setting> &settings, Parameters &parameters)
  {
    for (const Setting &setting : settings)
      if (setting.opens_subsection)
        check_subsection(setting, parameters);
      else
        parameters.set(setting.path, setting.value, setting.origin, setting.folder);
  }
} // namespace saiga
