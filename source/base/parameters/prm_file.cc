#include <saiga/base/logging.h>
#include <saiga/base/parameters/parameter_checks.h>
#include <saiga/base/prm_file.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>

#include <algorithm>
#include <climits>
#include <set>

#include "file_names.h"
#include "parameter_tree.h"

namespace saiga
{
  namespace
  {
    namespace fs = std::filesystem;

    /// With all that a file includes, so that files which include each other often end quickly.
    constexpr std::size_t most_bytes = 16 << 20, most_files = 1000;
    /// In bytes, of a name with its subsections. Each setting holds a copy.
    constexpr std::size_t longest_path = 1000;

    /// A value as plain UTF-8, and its own bytes too if those differ.
    Setting
    setting_from(const std::string &bytes, const std::string &place, const bool tabs_are_blanks)
    {
      std::string spaced = bytes;
      if (tabs_are_blanks)
        std::replace(spaced.begin(), spaced.end(), '\t', ' ');
      Setting setting{"", decode_text(spaced, place), place};
      if (setting.value != bytes)
        setting.spellings = {spaced, bytes};
      return setting;
    }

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
    class Reader
    {
    public:
      void
      read(const std::string &name, const std::string &section)
      {
        const std::string            text    = load(name);
        const bool                   is_tree = is_parameter_tree(text);
        const std::vector<Statement> statements =
          is_tree ? read_parameter_tree(text, name) : read_statements(text, name);
        if ((n_statements += statements.size()) > most_statements)
          refuse(name, "the limit is {} statements in all.", most_statements);

        open_files.push_back(name);
        settings.push_back({"", "", name, ".", true});
        const fs::path           saved_in = saved_folder(text);
        std::vector<std::string> prefixes{section};
        for (const Statement &statement : statements)
          {
            Setting setting =
              setting_from(statement.bytes,
                           is_tree ? name : fmt::format("{}:{}", name, statement.line),
                           !is_tree);
            setting.path     = prefixes.back() + statement.name;
            setting.folder   = fs::path(name).parent_path() / ".";
            setting.saved_in = saved_in;
            if (setting.path.size() > longest_path)
              refuse(setting.origin, "no name is as long as {}.", quote(setting.path));

            setting.opens_subsection = statement.kind == Statement::Kind::subsection;
            if (setting.opens_subsection)
              prefixes.push_back(setting.path + "/");
            if (statement.kind == Statement::Kind::end)
              prefixes.pop_back();
            else if (statement.kind == Statement::Kind::include)
              at_place(setting.origin, [&] { include(setting); });
            else
              settings.push_back(std::move(setting));
          }
        open_files.pop_back();
      }

      std::vector<Setting> settings;

    private:
      std::string
      load(const std::string &name)
      {
        std::string text = read_bytes(name, most_bytes);
        for (const std::string &outer : open_files)
          if (std::error_code error; fs::equivalent(name, outer, error))
            refuse(name, "the file includes itself. Remove that 'include'.");
        if ((n_bytes += text.size()) > most_bytes || ++n_files > most_files)
          refuse(name,
                 "the limit is {} files and {} MB, with all that is included.",
                 most_files,
                 most_bytes >> 20);
        return without_wide_characters(std::move(text), name);
      }

      /// The path of @p statement is the subsection that it stands in, and its value the file.
      void
      include(const Setting &statement)
      {
        std::vector<std::string> spellings = statement.spellings;
        spellings.push_back(statement.value);
        const fs::path folder = statement.folder.parent_path();
        read(folder / best_spelling(spellings, folder), statement.path);
      }

      std::vector<std::string> open_files;
      std::size_t              n_bytes = 0, n_files = 0, n_statements = 0;
    };

    /// What to give Parameters::set() for a setting.
    std::string
    value_for(const Setting &setting, const Parameters &parameters)
    {
      using Kind = Parameters::Kind;
      for (const Parameters::Entry &entry : parameters.entries())
        if ((entry.kind == Kind::file || entry.kind == Kind::files) &&
            fold(entry.path) == fold(setting.path))
          return at_place(setting.origin + ": " + entry.path,
                          [&] { return found_names(setting, entry.kind == Kind::files); });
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

  std::vector<Setting>
  read_prm_file(const std::string &name)
  {
    Reader reader;
    reader.read(name, "");
    if (std::all_of(reader.settings.begin(), reader.settings.end(), [](const Setting &setting) {
          return setting.opens_subsection;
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
      if (setting.opens_subsection && setting.path.empty())
        parameters.note_input_file(setting.origin);
      else if (setting.opens_subsection)
        check_subsection(setting, parameters);
      else
        parameters.set(
          setting.path, value_for(setting, parameters), setting.origin, setting.folder);
  }
} // namespace saiga
