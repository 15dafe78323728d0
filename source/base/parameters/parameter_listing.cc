#include <saiga/base/parameters/parameter_listing.h>
#include <saiga/base/text/strings.h>

#include <boost/algorithm/string/replace.hpp>
#include <boost/property_tree/ptree.hpp>
#include <nlohmann/json.hpp>

#include <utility>

#include "file_names.h"
#include "parameter_checks.h"

namespace saiga
{
  namespace
  {
    using Entry = Parameters::Entry;

    /// Each name has an entry, or the names of a subsection below it, in the order of declaration.
    using Section = boost::property_tree::basic_ptree<std::string, std::optional<Entry>>;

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
      std::string value = parameters.peek(entry);
      if (entry.kind == Parameters::Kind::file && !value.empty())
        value = names_as_value({value}, false);
      if (trim_invisible(value).empty())
        return "";
      boost::replace_all(value, "#", "\\#");
      // An empty comment keeps a last backslash from joining the next line.
      return " " + value + (trim_invisible(value).back() == '\\' ? " #" : "");
    }

    std::string
    prm_of(const Section &section, const Parameters &parameters, const std::string &indent)
    {
      std::vector<std::string> blocks;
      for (const auto &[name, below] : section)
        if (const auto &entry = below.data())
          blocks.push_back(
            fmt::format("{}{}{}set {} ={}\n",
                        comment(description(*entry) +
                                  (entry->unit.empty() ? "" : " Unit: " + entry->unit + "."),
                                indent),
                        indent,
                        parameters.is_unused_override(entry->path) ? "# " : "",
                        name,
                        written_value(*entry, parameters)));
      for (const auto &[name, sub] : section)
        if (!sub.empty())
          blocks.push_back(fmt::format("{0}subsection {1}\n{2}{0}end\n",
                                       indent,
                                       name,
                                       prm_of(sub, parameters, indent + "  ")));
      return join(blocks, "\n");
    }

    std::string
    rows_of(const Section &section, const bool is_deep = true)
    {
      std::string rows;
      for (const auto &[name, below] : section)
        if (const auto &entry = below.data())
          rows += fmt::format("| `{}` | {} | {} | {} |\n",
                              entry->path,
                              entry->default_value.empty() ? "" : "`" + entry->default_value + "`",
                              entry->unit,
                              description(*entry));
      for (const auto &[name, sub] : section)
        if (is_deep)
          rows += rows_of(sub);
      return rows;
    }

    std::string
    json_of(const Parameters &parameters)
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
  } // namespace

  std::string
  list_parameters(const Parameters &parameters, const std::string &format)
  {
    if (format == "json")
      return json_of(parameters);
    Section top;
    for (const Entry &entry : parameters.entries())
      top.put(Section::path_type(entry.path, '/'), std::optional(entry));
    if (format == "prm")
      return prm_of(top, parameters, "");

    const std::string head = "| Parameter | Default | Unit | Meaning |\n|---|---|---|---|\n";
    std::string       page =
      "# Parameters\n\nThis page is the output of `saiga parameters --format markdown`.\n\n" +
      head + rows_of(top, false);
    for (const auto &[name, section] : top)
      if (!section.empty())
        page += fmt::format("\n## {}\n\n{}{}", name, head, rows_of(section));
    return page;
  }

  std::string
  list_as_saved_prm(const Parameters &parameters, const std::filesystem::path &folder)
  {
    return fmt::format("{}{}\n# Files that move with this folder are found again.\n\n{}",
                       saved_in_mark,
                       (std::filesystem::canonical(folder) / "").string(),
                       list_parameters(parameters, "prm"));
  }
} // namespace saiga
