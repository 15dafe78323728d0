#include <saiga/base/parameters/parameter_checks.h>
#include <saiga/base/parameters/parameter_listing.h>
#include <saiga/base/text/strings.h>

#include <nlohmann/json.hpp>

#include <utility>

#include "file_names.h"

namespace saiga
{
  namespace
  {
    using Entry = Parameters::Entry;

    /// The entries of a section, then its subsections, each in the order of declaration.
    struct Section
    {
      std::string                name;
      std::vector<const Entry *> entries{};
      std::vector<Section>       subsections{};
    };

    Section
    arrange(const Parameters &parameters)
    {
      Section top;
      for (const Entry &entry : parameters.entries())
        {
          Section   *section = &top;
          const auto names   = split(entry.path, '/');
          for (std::size_t i = 0; i + 1 < names.size(); ++i)
            {
              auto      &list  = section->subsections;
              const auto found = std::find_if(
                list.begin(), list.end(), [&](const Section &s) { return s.name == names[i]; });
              section =
                found != list.end() ? &*found : &list.emplace_back(Section{std::string(names[i])});
            }
          section->entries.push_back(&entry);
        }
      return top;
    }

    std::string
    comment(const std::string &text, const std::string &indent)
    {
      std::string lines, line = indent + "#";
      for (const std::string_view word : split_words(text))
        {
          if (line.size() + word.size() >= 88)
            lines += std::exchange(line, indent + "#") + "\n";
          line.append(" ").append(word);
        }
      // A last backslash would make the next line part of the comment.
      return lines + line + (line.back() == '\\' ? " #\n" : "\n");
    }

    std::string
    description(const Entry &entry)
    {
      const std::string allowed = allowed_values(entry);
      if (allowed.empty())
        return entry.meaning;
      return entry.meaning + (entry.choices.empty() ? " Values " : " Choices: ") + allowed + ".";
    }

    /// What follows the '=' of an entry's line.
    std::string
    written_value(const Entry &entry, const Parameters &parameters)
    {
      std::string value = parameters.peek(entry), written;
      if (entry.kind == Parameters::Kind::file && !value.empty())
        value = names_as_value({value}, false);
      if (trim_invisible(value).empty())
        return "";
      for (const char c : value)
        written += c == '#' ? "\\#" : std::string(1, c);
      // An empty comment keeps a last backslash from joining the next line.
      return " " + written + (trim_invisible(written).back() == '\\' ? " #" : "");
    }

    std::string
    prm_of(const Section &section, const Parameters &parameters, const std::string &indent)
    {
      std::vector<std::string> blocks;
      for (const Entry *entry : section.entries)
        blocks.push_back(fmt::format(
          "{}{}{}set {} ={}\n",
          comment(description(*entry) + (entry->unit.empty() ? "" : " Unit: " + entry->unit + "."),
                  indent),
          indent,
          parameters.is_unused_override(entry->path) ? "# " : "",
          split(entry->path, '/').back(),
          written_value(*entry, parameters)));
      for (const Section &sub : section.subsections)
        blocks.push_back(fmt::format("{0}subsection {1}\n{2}{0}end\n",
                                     indent,
                                     sub.name,
                                     prm_of(sub, parameters, indent + "  ")));
      return join(blocks, "\n");
    }

    std::string
    rows_of(const Section &section)
    {
      std::string rows;
      for (const Entry *entry : section.entries)
        rows += fmt::format("| `{}` | {} | {} | {} |\n",
                            entry->path,
                            entry->default_value.empty() ? "" : "`" + entry->default_value + "`",
                            entry->unit,
                            description(*entry));
      for (const Section &sub : section.subsections)
        rows += rows_of(sub);
      return rows;
    }
  } // namespace

  std::string
  list_as_prm(const Parameters &parameters)
  {
    return prm_of(arrange(parameters), parameters, "");
  }

  std::string
  list_as_saved_prm(const Parameters &parameters, const std::filesystem::path &folder)
  {
    return fmt::format("{}{}\n# Files that move with this folder are found again.\n\n{}",
                       saved_in_mark,
                       (std::filesystem::canonical(folder) / "").string(),
                       list_as_prm(parameters));
  }

  std::string
  list_as_json(const Parameters &parameters)
  {
    nlohmann::ordered_json list;
    for (const Entry &entry : parameters.entries())
      {
        list[entry.path] = {{"default", entry.default_value},
                            {"unit", entry.unit},
                            {"meaning", entry.meaning},
                            {"allowed", allowed_values(entry)},
                            {"value", parameters.peek(entry)}};
        if (parameters.is_unused_override(entry.path))
          list[entry.path]["unset"] = true;
      }
    return list.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n";
  }

  std::string
  list_as_markdown(const Parameters &parameters)
  {
    const std::string head = "| Parameter | Default | Unit | Meaning |\n|---|---|---|---|\n";
    const Section     top  = arrange(parameters);
    std::string       page =
      "# Parameters\n\nThis page is the output of `saiga parameters --format markdown`.\n\n" +
      head + rows_of({"", top.entries});
    for (const Section &section : top.subsections)
      page += "\n## " + section.name + "\n\n" + head + rows_of(section);
    return page;
  }
} // namespace saiga
