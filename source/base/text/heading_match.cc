#include <saiga/base/text/strings.h>
#include <saiga/base/text/table_header.h>

#include <algorithm>
#include <tuple>

namespace saiga
{
  namespace
  {
    /// What is left of the @p words after @p name, run together, if they start with it.
    std::optional<std::string>
    after_name(const std::vector<std::string> &words, const std::string_view name)
    {
      const std::string key = join(words_of(name), "");
      std::string       start;
      auto              word = words.begin();
      while (word != words.end() && start.size() < key.size())
        start += *word++;
      return start == key ? std::optional(join({word, words.end()}, "")) : std::nullopt;
    }

    /// True of "z_ft" and "Z (ft)" for the name z, and not of "zone".
    bool
    starts_with_word(const std::string_view cell, const std::string &name)
    {
      const std::string text = fold(cell);
      return starts_with(text, name) && text.find_first_of(" _-/([", name.size()) == name.size();
    }

    bool
    is_in_open_bracket(const std::string_view text)
    {
      const std::size_t last = text.find_last_of("([])");
      return last != std::string_view::npos && (text[last] == '(' || text[last] == '[');
    }

    /// Makes headings of the @p pieces between blanks. A piece takes the next ones if they are in
    /// brackets or give it a unit, and if @p is_eager also where they make it another column's
    /// name.
    std::vector<std::string>
    join_pieces(const std::vector<std::string_view> &pieces,
                const std::vector<Column>           &columns,
                const bool                           is_eager)
    {
      constexpr std::size_t    most_pieces = 5; // as in "speed (m/s or s)"
      std::vector<std::string> cells;
      for (std::size_t first = 0, last = 0; first < pieces.size(); first = ++last)
        {
          std::string   longer = cells.emplace_back(pieces[first]);
          const Heading alone  = match_heading(longer, columns);
          for (std::size_t next = first + 1;
               (is_eager || !alone.factor) && next < std::min(pieces.size(), first + most_pieces);
               ++next)
            {
              const bool is_bracketed =
                next == last + 1 && (is_in_open_bracket(longer) || starts_with(pieces[next], "(") ||
                                     starts_with(pieces[next], "["));
              if (!is_bracketed && !is_eager && alone.fit != Heading::no_unit)
                break;
              longer.append(" ").append(pieces[next]);
              if (is_bracketed || match_heading(longer, columns).factor)
                std::tie(cells.back(), last) = std::pair(longer, next);
            }
        }
      return cells;
    }
  } // namespace

  bool
  Column::is_lookalike(const std::string_view heading) const
  {
    const std::string text = join(words_of(heading), " ");
    return std::any_of(lookalikes.begin(), lookalikes.end(), [&](const std::string &start) {
      return starts_with(text, start);
    });
  }

  Heading
  match_heading(const std::string_view cell, const std::vector<Column> &columns)
  {
    const std::vector<std::string> words = words_of(cell);
    Heading                        best;
    for (std::size_t c = 0; c < columns.size() && !words.empty(); ++c)
      for (const std::string &name : columns[c].names)
        if (const auto unit = name[0] == words[0][0] ? after_name(words, name) : std::nullopt)
          {
            const Column &column   = columns[c];
            const bool    is_first = name == column.names[0];
            Heading       match{Heading::none, c};
            if (const Unit *const known = unit_spelled(column.units, *unit))
              std::tie(match.factor, match.offset) = std::pair(known->factor, known->offset);
            else if (column.units.empty() && unit->empty())
              match.factor = 1;
            if (match.factor)
              match.fit = is_first ? Heading::whole : Heading::other_name;
            else if (unit->empty())
              match.fit = Heading::no_unit;
            else if (is_first && starts_with_word(cell, name) && !column.is_lookalike(cell))
              match.fit = Heading::unknown_unit;
            if (match.fit > best.fit)
              best = match;
          }
    return best;
  }

  std::vector<std::string>
  split_headings(const std::string_view     line,
                 const std::string_view     below,
                 const TableStyle           style,
                 const std::vector<Column> &columns)
  {
    const std::vector<std::string_view> pieces = style.cells(line);
    if (style.separator != ' ')
      return {pieces.begin(), pieces.end()};
    std::vector<std::string> cells = join_pieces(pieces, columns, false);
    if (const std::size_t width = style.cells(below).size(); width < cells.size())
      if (std::vector<std::string> fewer = join_pieces(pieces, columns, true);
          fewer.size() == width)
        return fewer;
    return cells;
  }
} // namespace saiga
