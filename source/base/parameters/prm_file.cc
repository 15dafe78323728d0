#include <saiga/base/logging.h>
#include <saiga/base/prm_file.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>

#include <algorithm>
#include <climits>
#include <set>

#include "file_formats.h"
#include "file_names.h"
#include "parameter_checks.h"

namespace saiga
{
  namespace
  {
    namespace fs = std::filesystem;
    using Kind   = Setting::Kind;

    /// With all that a file includes, so that files which include each other often end quickly.
    constexpr std::size_t most_bytes = 16 << 20, most_files = 1000, most_statements = 100'000;
    /// In bytes, of a name with its subsections. Each setting holds a copy.
    constexpr std::size_t longest_path = 1000;

    fs::path
    saved_folder(std::string_view text)
    {
      if (!starts_with(text = trim_invisible(text), saved_in_mark))
        return {};
      text = text.substr(saved_in_mark.size(), PATH_MAX);
      // The name ends in a slash, which shields its last bytes from editors that trim lines.
      return fs::path(trim(text.substr(0, text.find_first_of("\r\n")))).parent_path();
    }

    /// Gathers the settings of a file, and of those that it includes.
    struct Reader
    {
      void
      read(const std::string &name, const std::string &section)
      {
        std::string text = read_bytes(name, most_bytes);
        for (const std::string &outer : open_files)
          if (std::error_code error; fs::equivalent(name, outer, error))
            refuse(name, "the file includes itself. Remove that 'include'.");
        text                     = without_wide_characters(std::move(text), name);
        std::vector<Setting> own = is_parameter_tree(text) ?
                                     read_parameter_tree(text, name, section) :
                                     read_statements(text, name, section);
        if ((n_bytes += text.size()) > most_bytes || ++n_files > most_files ||
            (n_statements += own.size()) > most_statements)
          refuse(name,
                 "the limit is {} files, {} MB and {} statements, with all that is included.",
                 most_files,
                 most_bytes >> 20,
                 most_statements);

        open_files.push_back(name);
        settings.push_back({section, name, name, ".", Kind::file});
        const fs::path folder = fs::path(name).parent_path(), saved_in = saved_folder(text);
        for (Setting &setting : own)
          {
            setting.folder   = folder / ".";
            setting.saved_in = saved_in;
            if (setting.kind == Kind::file)
              at_place(setting.origin, [&] {
                read(folder / best_spelling(setting.bytes, setting.value, folder), setting.path);
              });
            else
              settings.push_back(std::move(setting));
          }
        open_files.pop_back();
      }

      std::vector<Setting>     settings;
      std::vector<std::string> open_files;
      std::size_t              n_bytes = 0, n_files = 0, n_statements = 0;
    };

    /// What to give Parameters::set() for a setting.
    std::string
    value_for(const Setting &setting, const Parameters &parameters)
    {
      for (const Parameters::Entry &entry : parameters.entries())
        if (const bool is_list = entry.kind == Parameters::Kind::files;
            (is_list || entry.kind == Parameters::Kind::file) &&
            fold(entry.path) == fold(setting.path))
          return at_place(setting.origin + ": " + entry.path,
                          [&] { return found_names(setting, is_list); });
      return setting.value;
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

  const Setting &
  add_statement(std::vector<Setting>  &all,
                const Kind             kind,
                const std::string     &section,
                const std::string_view name,
                std::string_view       bytes,
                const std::string     &origin)
  {
    const auto decoded = [&](std::string text) {
      std::replace(text.begin(), text.end(), '\t', ' '); // as deal.II does
      return decode_text(std::move(text), origin);
    };
    const std::string path = section + std::string(trim(decoded(std::string(name))));
    if (path.size() > longest_path)
      refuse(origin, "no name is as long as {}.", quote(path));
    if (all.size() == most_statements)
      refuse(origin, "the limit is {} statements.", most_statements);
    bytes                   = trim_invisible(bytes);
    const std::string value = decoded(std::string(bytes));
    return all.emplace_back(
      Setting{path, value, origin, ".", kind, std::string(value == bytes ? "" : bytes)});
  }

  std::vector<Setting>
  read_prm_file(const std::string &name)
  {
    Reader reader;
    reader.read(name, "");
    if (std::none_of(reader.settings.begin(), reader.settings.end(), [](const Setting &setting) {
          return setting.kind == Kind::assignment;
        }))
      logging::warn(name + " sets nothing, and leaves every parameter at its default.");
    return std::move(reader.settings);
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
      if (setting.kind == Kind::file)
        parameters.note_input_file(setting.value);
      else if (setting.kind == Kind::subsection)
        check_subsection(setting, parameters);
      else
        parameters.set(
          setting.path, value_for(setting, parameters), setting.origin, setting.folder);
  }
} // namespace saiga
