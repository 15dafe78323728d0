#include "file_names.h"

#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>

#include <algorithm>
#include <climits>
#include <fstream>

namespace saiga
{
  namespace
  {
    namespace fs = std::filesystem;

    /// In one list. Each takes several calls to the file system.
    constexpr std::size_t most_names = 1000;

    std::vector<std::string>
    names_of(const std::string_view value, const bool is_list)
    {
      if (is_list)
        return names_in(value);
      if (trim(value).empty())
        return {};
      return {std::string(unquoted(trim(value)))};
    }

    void
    require_short(const std::string &name)
    {
      if (name.size() > PATH_MAX)
        throw InputError(fmt::format(
          "the name {} has {} bytes, and the limit is {}.", quote(name), name.size(), PATH_MAX));
    }

    /// How many of the last parts of a name do not exist.
    int
    n_missing(fs::path name)
    {
      int n = 0;
      for (std::error_code error; name.has_relative_path() && !fs::exists(name, error); ++n)
        name = name.parent_path();
      return n;
    }

    bool
    are_different_files(const fs::path &a, const fs::path &b)
    {
      std::error_code error;
      if (!fs::is_regular_file(a, error) || !fs::is_regular_file(b, error) ||
          fs::equivalent(a, b, error))
        return false;
      using Bytes = std::istreambuf_iterator<char>;
      std::ifstream first(a, std::ios::binary), second(b, std::ios::binary);
      return !std::equal(Bytes(first), Bytes(), Bytes(second), Bytes());
    }

    /// Where an absolute @p name in a saved file lies now. If the file has moved with the other
    /// results, whatever has moved along wins. If it was copied alone, the name holds while it can.
    fs::path
    after_move(const fs::path &name, const Setting &setting)
    {
      std::error_code error;
      const auto      exists = [&](const fs::path &other) {
        return fs::exists(other, error);
      };
      const fs::path way   = name.lexically_relative(setting.saved_in);
      fs::path       moved = fs::weakly_canonical(setting.folder / way, error);
      const bool     is_among_results =
        exists(setting.folder / "summary.json") || exists(setting.folder / "checkpoint");
      // The folder of the results can be made again.
      const bool holds = exists(way == "." ? setting.saved_in.parent_path() : name);
      if (way.empty() || !exists(moved) || (holds && !is_among_results))
        return name;
      if (are_different_files(name, moved))
        logging::warn(fmt::format(
          "{}: the results have moved, so {} is read. It differs from {}, which this line names.",
          setting.origin,
          moved.string(),
          name.string()));
      return moved;
    }
  } // namespace

  std::string_view
  trim_invisible(std::string_view bytes)
  {
    for (std::size_t before = 0; before != bytes.size();)
      {
        before = bytes.size();
        bytes  = trim(bytes);
        // 0xA0 is the no-break space of Windows-1252, but may also end a letter of UTF-8.
        for (const std::string_view mark : {"\u00A0", "\u202F", "\u200B", "\uFEFF", "\x1A", "\xA0"})
          {
            if (starts_with(bytes, mark))
              bytes.remove_prefix(mark.size());
            if (const std::size_t kept = bytes.size() - mark.size();
                bytes.size() > mark.size() && bytes.substr(kept) == mark &&
                (mark != "\xA0" || (bytes[kept - 1] & 0x80) == 0))
              bytes.remove_suffix(mark.size());
          }
      }
    return bytes;
  }

  std::string_view
  unquoted(const std::string_view text)
  {
    const bool quoted =
      text.size() > 1 && text.front() == text.back() && (text[0] == '"' || text[0] == '\'');
    return quoted ? trim(text.substr(1, text.size() - 2)) : text;
  }

  std::vector<std::string>
  names_in(std::string_view list)
  {
    std::vector<std::string> names;
    while (!(list = trim(list)).empty())
      {
        // A name in quotes ends at the first comma that follows a quote.
        std::size_t end = std::min(list.find(','), list.size());
        if (list[0] == '"' && list.find('"', 1) != std::string_view::npos)
          while (end < list.size() && (end < 2 || trim(list.substr(0, end)).back() != '"'))
            end = std::min(list.find(',', end + 1), list.size());
        if (end > 0)
          names.emplace_back(unquoted(trim(list.substr(0, end))));
        if (names.size() > most_names)
          throw InputError(fmt::format("the limit for a list is {} files.", most_names));
        list.remove_prefix(std::min(end + 1, list.size()));
      }
    return names;
  }

  std::string
  names_as_value(const std::vector<std::string> &names, const bool is_list)
  {
    std::vector<std::string> items;
    for (std::string name : names)
      {
        if (name.find_first_of("\"' \t") == 0)
          name.insert(0, "./");
        const bool needs_quotes =
          trim_invisible(name) != name || (is_list && name.find(',') != std::string::npos);
        items.push_back(needs_quotes ? '"' + name + '"' : name);
      }
    return join(items, ", ");
  }

  std::string
  absolute_names(const std::string_view value, const bool is_list, const fs::path &folder)
  {
    std::vector<std::string> names = names_of(value, is_list);
    if (is_list)
      names.erase(std::remove(names.begin(), names.end(), ""), names.end());
    for (std::string &name : names)
      {
        require_short(name);
        std::error_code error;
        const fs::path  whole    = fs::absolute(folder / name);
        const fs::path  resolved = fs::weakly_canonical(whole, error);
        name                     = error ? whole : resolved;
        if (name.find_first_of("\r\n") != std::string::npos)
          throw InputError(
            "a .prm file cannot hold a name with a line break. Rename the file or its folder.");
      }
    if (is_list && names_in(names_as_value(names, true)) != names)
      throw InputError(
        "a list cannot hold a name in which a comma follows a quote. Check the quotes, or rename the file.");
    return is_list ? names_as_value(names, true) : join(names, "");
  }

  std::string
  best_spelling(const std::string &bytes, const std::string &decoded, const fs::path &folder)
  {
    require_short(bytes);
    require_short(decoded);
    return !bytes.empty() && n_missing(folder / bytes) <= n_missing(folder / decoded) ? bytes :
                                                                                        decoded;
  }

  std::string
  found_names(const Setting &setting, const bool is_list)
  {
    if (setting.bytes.empty() && setting.saved_in.empty())
      return setting.value;
    std::vector<std::string> names = names_of(setting.value, is_list),
                             bytes = names_of(setting.bytes, is_list);
    if (bytes.size() != names.size())
      bytes.assign(names.size(), "");
    for (std::size_t i = 0; i < names.size(); ++i)
      {
        names[i] = best_spelling(
          is_list ? std::string(trim_invisible(bytes[i])) : bytes[i], names[i], setting.folder);
        if (!setting.saved_in.empty() && starts_with(names[i], "/"))
          names[i] = after_move(names[i], setting);
      }
    return names_as_value(names, is_list);
  }
} // namespace saiga
