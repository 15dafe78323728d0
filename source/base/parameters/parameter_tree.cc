
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>

#include "file_formats.h"

#define BOOST_BIND_GLOBAL_PLACEHOLDERS // or Boost's own JSON parser warns of them
#include <boost/property_tree/json_parser.hpp>
#include <boost/property_tree/xml_parser.hpp>

#include <sstream>

#include "file_names.h"

// Boost's parsers are the ones that deal.II uses, so the two read the same trees.
namespace saiga
{
  namespace
  {
    namespace pt = boost::property_tree;
    using Kind   = Setting::Kind;

    /// The parsers recurse, so this keeps them within the stack however the file nests. The long
    /// form of XML has six elements for each parameter.
    constexpr std::size_t most_branches = 5000;

    pt::ptree
    parse(const std::string &text, const bool is_xml)
    {
      std::istringstream stream(text);
      pt::ptree          tree;
      if (is_xml)
        pt::read_xml(stream, tree, pt::xml_parser::no_comments);
      else
        pt::read_json(stream, tree);
      return tree;
    }

    /// Takes the bytes as they are if it can, for the sake of file names.
    pt::ptree
    parse_as_saved(const std::string &bytes, const bool is_xml, const std::string &name)
    {
      try
        {
          return parse(bytes, is_xml);
        }
      catch (const pt::file_parser_error &)
        {}
      try
        {
          return parse(decode_text(bytes, name), is_xml);
        }
      catch (const pt::file_parser_error &error)
        {
          refuse(fmt::format("{}:{}", name, error.line()),
                 "this is not valid {}: {}.",
                 is_xml ? "XML" : "JSON",
                 error.message());
        }
    }

    /// deal.II writes any byte of a name but letters and digits as '_' and two hexadecimal digits.
    std::string
    demangled(const std::string &key)
    {
      constexpr std::string_view digits = "0123456789abcdef";
      std::string                name;
      for (std::size_t at = 0; at < key.size(); ++at)
        if (key[at] == '_' && at + 2 < key.size() && digits.find(key[at + 1]) != digits.npos &&
            digits.find(key[at + 2]) != digits.npos)
          {
            name += char(16 * digits.find(key[at + 1]) + digits.find(key[at + 2]));
            at += 2;
          }
        else
          name += key[at];
      return name;
    }

    bool
    is_array(const pt::ptree &node)
    {
      return !node.empty() && node.count("") == node.size();
    }

    /// An array of JSON is a list, and an array of those is a list of points.
    std::string
    value_of(const pt::ptree &node, const std::string &place)
    {
      if (node.empty())
        return node.data();
      if (!is_array(node))
        refuse(place, "the value must be a text, a number or a list of them.");
      std::vector<std::string> items;
      for (const auto &[key, item] : node)
        items.push_back(value_of(item, place));
      return join(items, is_array(node.front().second) ? "; " : ", ");
    }

    void
    add_tree(std::vector<Setting> &all,
             const pt::ptree      &tree,
             const std::string    &section,
             const std::string    &file)
    {
      for (const auto &[key, node] : tree)
        {
          const std::string name     = demangled(key);
          const auto        value    = node.find("value");
          const bool        is_short = node.empty() || is_array(node);
          // Our own listing marks what must stay unset, unless its value has been edited since.
          if (!is_short && node.count("unset") > 0 &&
              node.get("value", "") == node.get("default", ""))
            continue;
          if (is_short || value != node.not_found())
            add_statement(all,
                          Kind::assignment,
                          section,
                          name,
                          value_of(is_short ? node : value->second, file + ": " + quote(name)),
                          file);
          else if (node.count("alias") == 0)
            add_tree(all,
                     node,
                     add_statement(all, Kind::subsection, section, name, "", file).path + "/",
                     file);
        }
    }
  } // namespace

  bool
  is_parameter_tree(const std::string_view text)
  {
    return trim_invisible(text).find_first_of("{<") == 0;
  }

  std::vector<Setting>
  read_parameter_tree(const std::string &text, const std::string &name, const std::string &section)
  {
    const bool  is_xml     = trim_invisible(text)[0] == '<';
    std::size_t n_branches = 0;
    for (std::size_t at = 0; at < text.size(); ++at)
      if (is_xml ? text[at] == '<' && text[at + 1] != '/' : text[at] == '{' || text[at] == '[')
        ++n_branches;
    if (n_branches > most_branches)
      refuse(name,
             "the limit for a parameter file is {} {}.",
             most_branches,
             is_xml ? "elements" : "objects and arrays");

    const pt::ptree tree = parse_as_saved(text, is_xml, name);
    if (is_xml && (tree.size() != 1 || tree.front().first != "ParameterHandler"))
      refuse(
        name,
        "an XML parameter file has one element <ParameterHandler> around all the others. Is this the right file?");
    std::vector<Setting> all;
    add_tree(all, is_xml ? tree.front().second : tree, section, name);
    return all;
  }
} // namespace saiga
