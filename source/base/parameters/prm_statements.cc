
#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>

#include <boost/algorithm/string/replace.hpp>

#include <algorithm>
#include <utility>

#include "file_formats.h"
#include "file_names.h"

namespace saiga
{
  namespace
  {
    using Kind = Setting::Kind;

    /// The trimmed lines of a text with any line ends, in their own bytes.
    struct Lines
    {
      bool
      next(std::string_view &line)
      {
        if (rest.empty())
          return false;
        const std::size_t end = std::min(rest.find_first_of("\r\n"), rest.size());
        line                  = trim_invisible(rest.substr(0, end));
        rest.remove_prefix(end);
        rest.remove_prefix(starts_with(rest, "\r\r\n") ? 3 :
                           starts_with(rest, "\r\n")   ? 2 :
                                                         std::min<std::size_t>(1, rest.size()));
        ++number;
        return true;
      }

      std::string_view rest;
      int              number = 0;
      /// The first line that looks live, but that a comment above has taken in.
      int swallowed = 0;
    };

    std::size_t
    comment_start(const std::string_view text)
    {
      std::size_t at = text.find('#');
      while (at != std::string_view::npos && at > 0 && text[at - 1] == '\\')
        at = text.find('#', at + 1);
      return at;
    }

    /// Drops the comment, and turns each "\#" before it into '#'.
    std::string
    without_comment(const std::string_view line)
    {
      const std::string text(trim_invisible(line.substr(0, comment_start(line))));
      return boost::replace_all_copy(text, "\\#", "#");
    }

    bool
    goes_on(const std::string_view line)
    {
      return !line.empty() && line.back() == '\\';
    }

    /// A statement's first word in lower case, and the rest. The word is empty for a line that is
    /// no statement.
    std::pair<std::string, std::string_view>
    parse(const std::string_view bytes)
    {
      const std::size_t word =
        std::find_if(bytes.begin(),
                     bytes.end(),
                     [](const char c) { return (c | 32) < 'a' || (c | 32) > 'z'; }) -
        bytes.begin();
      const std::string      keyword = fold(bytes.substr(0, word));
      const std::string_view rest    = trim_invisible(bytes.substr(word));
      const bool             has_argument =
        !rest.empty() && rest.data() != bytes.data() + word; // after a blank
      const bool takes_argument = keyword == "subsection" || keyword == "include" ||
                                  (keyword == "set" && rest.find('=') != rest.npos);
      return {(has_argument && takes_argument) || (rest.empty() && keyword == "end") ? keyword : "",
              rest};
    }

    bool
    is_statement(const std::string_view line)
    {
      return !parse(without_comment(line)).first.empty();
    }

    /// deal.II's rule: a backslash joins the very next line, whatever that holds, and the comment
    /// is cut off afterwards. Returns the statement that begins with @p line.
    std::string
    join_next_lines(std::string_view line, Lines &lines)
    {
      std::string text;
      for (bool is_in_comment = false, is_live = !starts_with(line, "#"); goes_on(line);)
        {
          text += line.substr(0, line.size() - 1);
          is_in_comment = is_in_comment || comment_start(line) != std::string_view::npos;
          if (!lines.next(line))
            line = {};
          if (is_in_comment && lines.swallowed == 0 && !without_comment(line).empty() &&
              (is_live || is_statement(line)))
            lines.swallowed = lines.number;
        }
      return without_comment(text.append(line));
    }

    /// The rule for files that deal.II refuses: comments are cut off first, so they and blank lines
    /// may stand amid a statement, as in a list with a note on each item.
    std::string
    join_across_comments(const std::string_view first, Lines &lines)
    {
      std::string text      = without_comment(first);
      bool        after_gap = !goes_on(first);
      while (goes_on(text))
        {
          text.pop_back();
          Lines            ahead = lines;
          std::string_view line;
          std::string      more;
          while (ahead.next(line) && (more = without_comment(line)).empty())
            after_gap = true;
          if (more.empty() || (after_gap && is_statement(line)))
            break;
          text += more;
          lines     = ahead;
          after_gap = !goes_on(line);
        }
      return std::string(trim_invisible(text));
    }

    std::vector<Setting>
    read_with(std::string (*join_lines)(std::string_view, Lines &),
              Lines             &lines,
              const std::string &name,
              const std::string &section)
    {
      std::vector<Setting> all, open;
      for (std::string_view first; lines.next(first);)
        {
          const std::string place = fmt::format("{}:{}", name, lines.number),
                            bytes = join_lines(first, lines);
          if (bytes.empty())
            continue;
          const std::string within   = open.empty() ? section : open.back().path + "/";
          const auto [keyword, rest] = parse(bytes);
          if (const std::size_t equals = rest.find('='); keyword == "set")
            add_statement(all,
                          Kind::assignment,
                          within,
                          rest.substr(0, equals),
                          rest.substr(equals + 1),
                          place);
          else if (keyword == "subsection")
            open.push_back(add_statement(all, Kind::subsection, within, rest, "", place));
          else if (keyword == "include")
            add_statement(all, Kind::file, within, "", rest, place);
          else if (keyword == "end" && open.empty())
            refuse(place, "this 'end' closes no subsection. Remove it.");
          else if (keyword == "end")
            open.pop_back();
          else
            refuse(
              place,
              "cannot read {}. A line is 'set Name = value', 'subsection Name', 'end' or a '#' comment, and goes on in the next one if it ends in '\\'.",
              quote(decode_text(bytes, name)));
        }
      if (!open.empty())
        refuse(open.back().origin,
               "the subsection {} is never closed. Add its 'end'.",
               quote(open.back().path));
      return all;
    }
  } // namespace

  std::vector<Setting>
  read_statements(const std::string_view text, const std::string &name, const std::string &section)
  {
    Lines strict{text}, lenient{text};
    try
      {
        std::vector<Setting> all = read_with(join_next_lines, strict, name, section);
        if (strict.swallowed > 0)
          logging::warn(
            fmt::format("{}:{}: this line is part of the comment above it, which ends in '\\'.",
                        name,
                        strict.swallowed));
        return all;
      }
    catch (const InputError &first)
      {
        try
          {
            return read_with(join_across_comments, lenient, name, section);
          }
        catch (const InputError &second)
          {
            // The rule that got further is more likely the one that the author had in mind.
            throw InputError((lenient.number > strict.number ? second : first).what());
          }
      }
  }
} // namespace saiga
