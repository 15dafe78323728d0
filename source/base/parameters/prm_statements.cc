#include "prm_statements.h"

#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>

#include <algorithm>

#include "file_names.h"

namespace saiga
{
  namespace
  {
    using Kind = Statement::Kind;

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
      std::string text;
      for (const char c : trim_invisible(line.substr(0, comment_start(line))))
        if (c == '#')
          text.back() = c;
        else
          text += c;
      return text;
    }

    bool
    goes_on(const std::string_view line)
    {
      return !line.empty() && line.back() == '\\';
    }

    Statement
    parse(const std::string &bytes, const std::string &file)
    {
      const std::size_t word =
        std::find_if(bytes.begin(),
                     bytes.end(),
                     [](const char c) { return (c | 32) < 'a' || (c | 32) > 'z'; }) -
        bytes.begin();
      const std::string_view after = std::string_view(bytes).substr(word),
                             rest  = trim_invisible(after);
      if (!rest.empty() && rest.data() == after.data()) // no blank follows the first word
        return {};
      const std::string keyword = fold(bytes.substr(0, word));
      const auto        plain   = [&](const std::string_view name) {
        return std::string(trim(decode_text(std::string(name), file)));
      };
      if (const std::size_t equals = rest.find('='); keyword == "set" && equals != rest.npos)
        return {Kind::set,
                plain(rest.substr(0, equals)),
                std::string(trim_invisible(rest.substr(equals + 1)))};
      if (keyword == "subsection" && !rest.empty())
        return {Kind::subsection, plain(rest), ""};
      if (keyword == "include" && !rest.empty())
        return {Kind::include, "", std::string(rest)};
      return {keyword == "end" && rest.empty() ? Kind::end : Kind::unknown, "", ""};
    }

    bool
    is_statement(const std::string_view line)
    {
      return parse(without_comment(line), "").kind != Kind::unknown;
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

    /// What one rule of joining makes of a file.
    struct Reading
    {
      std::vector<Statement> statements;
      Lines                  lines;
      /// Why it stopped, with the place, or "".
      std::string problem;
    };

    Reading
    read_with(std::string (*join_lines)(std::string_view, Lines &),
              const std::string_view text,
              const std::string     &name)
    {
      Reading    reading{{}, {text}, ""};
      const auto stop = [&](const int line, const std::string &problem) {
        reading.problem = fmt::format("{}:{}: {}", name, line, problem);
        return std::move(reading);
      };
      std::vector<Statement> open;
      for (std::string_view first; reading.lines.next(first);)
        {
          const int         line  = reading.lines.number;
          const std::string bytes = join_lines(first, reading.lines);
          if (bytes.empty())
            continue;
          Statement statement = parse(bytes, name);
          statement.line      = line;
          if (statement.kind == Kind::unknown)
            return stop(
              line,
              fmt::format(
                "cannot read {}. A line is 'set Name = value', 'subsection Name', 'end' or a '#' comment, and goes on in the next one if it ends in '\\'.",
                quote(decode_text(bytes, name))));
          if (statement.kind == Kind::end && open.empty())
            return stop(line, "this 'end' closes no subsection. Remove it.");
          if (reading.statements.size() == most_statements)
            return stop(line, fmt::format("the limit is {} statements.", most_statements));
          if (statement.kind == Kind::subsection)
            open.push_back(statement);
          else if (statement.kind == Kind::end)
            open.pop_back();
          reading.statements.push_back(std::move(statement));
        }
      if (open.empty())
        return reading;
      return stop(
        open.back().line,
        fmt::format("the subsection {} is never closed. Add its 'end'.", quote(open.back().name)));
    }
  } // namespace

  std::vector<Statement>
  read_statements(const std::string_view text, const std::string &name)
  {
    Reading strict = read_with(join_next_lines, text, name);
    if (strict.problem.empty())
      {
        if (strict.lines.swallowed > 0)
          logging::warn(
            fmt::format("{}:{}: this line is part of the comment above it, which ends in '\\'.",
                        name,
                        strict.lines.swallowed));
        return std::move(strict.statements);
      }
    Reading lenient = read_with(join_across_comments, text, name);
    if (lenient.problem.empty())
      return std::move(lenient.statements);
    // The rule that got further is more likely the one that the author had in mind.
    throw InputError((lenient.lines.number > strict.lines.number ? lenient : strict).problem);
  }
} // namespace saiga
