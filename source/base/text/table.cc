#include <saiga/base/text/strings.h>
#include <saiga/base/text/table.h>

#include <algorithm>

namespace saiga
{
  TableStyle
  TableStyle::of(const std::string_view line)
  {
    // Commas come last, since beside another separator they are decimal commas.
    for (const char separator : {';', '\t', '|'})
      if (TableStyle{separator}.cells(line).size() > 2)
        return {separator};
    const auto words = split_words(line);
    const bool commas_separate =
      std::any_of(words.begin(), words.end(), [](const std::string_view word) {
        return word.back() == ',' || word.front() == ',' ||
               std::count(word.begin(), word.end(), ',') > 1;
      });
    return {commas_separate || (words.size() < 4 && line.find(',') != std::string_view::npos) ?
              ',' :
              ' '};
  }

  std::vector<std::string_view>
  TableStyle::cells(const std::string_view line) const
  {
    std::vector<std::string_view> found;
    split(line, found);
    return found;
  }

  void
  TableStyle::split(const std::string_view line, std::vector<std::string_view> &found) const
  {
    found.clear();
    bool quoted = false;
    for (std::size_t start = 0, i = 0; i <= line.size(); ++i)
      if (i == line.size() ||
          (!quoted && (line[i] == separator || (separator == ' ' && line[i] == '\t'))))
        {
          std::string_view cell = trim(line.substr(start, i - start));
          if (cell.size() > 1 && cell.front() == cell.back() && (cell[0] == '"' || cell[0] == '\''))
            cell = trim(cell.substr(1, cell.size() - 2));
          if (separator != ' ' || i > start)
            found.push_back(cell);
          start = i + 1;
        }
      else if (line[i] == '"')
        quoted = !quoted;
    while (!found.empty() && found.back().empty())
      found.pop_back();
  }

  bool
  is_spreadsheet_error(const std::string_view cell)
  {
    return cell == "#N/A" ||
           (cell.size() > 2 && cell[0] == '#' && cell.find(' ') == std::string_view::npos &&
            (cell.back() == '!' || cell.back() == '?'));
  }

  bool
  is_row(std::string_view line)
  {
    if (!starts_with(line = trim(line), "#"))
      return line.find_first_not_of(",;|\" \t") != std::string_view::npos;
    // A row may start with a spreadsheet's error, such as #DIV/0!, and must not pass for a comment.
    const auto cells = TableStyle::of(line).cells(line);
    return cells.size() > 2 && cells[0].size() > 2 &&
           cells[0].find(' ') == std::string_view::npos &&
           (is_spreadsheet_error(cells[0]) || starts_with(cells[0], "#N") ||
            starts_with(cells[0], "###")) &&
           to_number(cells[1], true);
  }
} // namespace saiga
