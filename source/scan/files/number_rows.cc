#include "number_rows.h"

#include <saiga/base/text/strings.h>

#include <utility>

namespace saiga
{
  namespace
  {
    /// A file with more lines of words before its first row is no scan file.
    constexpr int most_titles = 100;

    /// A row starts with at least this many numbers, which no title or count does. No format has
    /// fewer cells than the second.
    constexpr std::size_t least_numbers = 3, least_cells = 5;

    bool
    is_number(const std::string_view cell)
    {
      return to_number(cell, true).has_value();
    }

    bool
    starts_with_digit(std::string_view line)
    {
      line = trim(line);
      return !line.empty() && line[0] >= '0' && line[0] <= '9';
    }

    std::size_t
    leading_numbers(const std::vector<std::string_view> &cells)
    {
      return std::find_if_not(cells.begin(), cells.end(), is_number) - cells.begin();
    }

    /// The style in which a line starts with the most numbers, whatever follows them.
    TableStyle
    style_of_row(const std::string_view line)
    {
      TableStyle  best = TableStyle::of(line);
      std::size_t most = leading_numbers(best.cells(line));
      for (const char separator : {';', '\t', '|', ',', ' '})
        if (const std::size_t count = leading_numbers(TableStyle{separator}.cells(line));
            count > std::max<std::size_t>(most, least_numbers - 1))
          std::tie(best, most) = std::pair(TableStyle{separator}, count);
      return best;
    }

    std::string_view
    without_comment(std::string_view line)
    {
      if (const std::size_t at = line.find("//", 1); at != std::string_view::npos)
        line = line.substr(0, at);
      // The # of a spreadsheet's error, such as #N/A, is no comment's. It stays, to be refused.
      if (const std::size_t at = line.find('#');
          at != std::string_view::npos && !trim(line.substr(0, at)).empty() &&
          !is_spreadsheet_error(line.substr(at, line.find_first_of(",;| \t", at) - at)))
        line = line.substr(0, at);
      return line;
    }
  } // namespace

  NumberRows::NumberRows(TextFile &file)
    : file(file)
    , table_header(find_header(file, ForeignHeader::columns()))
  {
    file.rewind();
    for (int n = 0; n < most_titles && (is_pending = advance()); ++n)
      if (is_first_row(n))
        {
          numbers.emplace(file, style, line);
          if (table_header)
            header = ForeignHeader(*table_header, cells.size(), file.name());
          return;
        }
    if (trim(file.text()).empty())
      refuse(file.name(), "the file is empty.");
    refuse(
      file.place(),
      "no row of numbers comes by here. The file is in none of the formats of Scan/File/Format.");
  }

  bool
  NumberRows::is_first_row(const int n_lines_before)
  {
    if (table_header && line.data() == table_header->units_line.data())
      return false;
    style = style_of_row(line);
    style.split(line, cells);
    width                       = leading_numbers(cells);
    const std::size_t n_numbers = std::count_if(cells.begin(), cells.end(), is_number);
    if (width >= least_numbers || (n_numbers >= least_numbers && 2 * n_numbers > cells.size()))
      return true;
    // Below the header, a row with damaged cells must be refused, and not pass for a title.
    if (table_header && !table_header->is_comment &&
        file.line_number() > table_header->line_number &&
        cells.size() >= table_header->cells.size() && cells.size() >= least_cells &&
        (n_numbers > 0 || starts_with_digit(line)))
      return true;

    // adamantine reads the number that starts its second line, and all programs skip their first.
    const bool has_words = width == 1 && n_numbers == 1 && cells.size() > 1;
    const auto alone     = to_number(line.substr(0, line.find_first_of(",;")));
    if ((alone && cells.size() <= 1) || (has_words && n_lines_before == 1))
      std::tie(count, count_place) = std::pair(to_number(cells.at(0), true), file.place());
    else if (width > 0 && !(has_words && n_lines_before == 0))
      refuse(file.place(), "the row has only {} numbers, which fits no scan format.", n_numbers);
    else
      title = fold(line);
    return false;
  }

  bool
  NumberRows::advance()
  {
    while (file.next_raw(line))
      if (is_row(line))
        if (line = without_comment(line); is_row(line) && !starts_with(trim(line), "//"))
          return true;
    return false;
  }

  bool
  NumberRows::next(const std::vector<std::string> &columns)
  {
    for (bool is_header = true; is_header;)
      {
        if (!std::exchange(is_pending, false) && !advance())
          return false;
        style.split(line, cells);
        if (starts_with_digit(line))
          break;
        if (fold(line).find("scan_path_end") <= 1) // it may be in quotes
          {
            if (advance())
              refuse(file.place(), "this row comes after SCAN_PATH_END. Remove one of the two.");
            has_end_marker = true;
            return false;
          }
        is_header = table_header && table_header->is_repeated_by(table_header->style.cells(line));
      }

    // To the other programs, tabs and blanks are alike.
    const std::size_t n = columns.size();
    if (style.separator == '\t' &&
        (cells.size() < n || cells[n - 1].find(' ') != std::string_view::npos ||
         std::find(cells.begin(), cells.begin() + n, "") != cells.begin() + n))
      TableStyle{' '}.split(line, cells);
    if (cells.size() < n)
      refuse_length(columns);
    values.resize(n);
    for (std::size_t c = 0; c < n; ++c)
      values[c] = numbers.value().read(cells[c], columns[c]);
    return true;
  }

  void
  NumberRows::refuse_length(const std::vector<std::string> &columns) const
  {
    refuse(file.place(),
           "the row has {} cells, but this format has {}: {}.",
           cells.size(),
           columns.size(),
           join(columns, ", "));
  }

  void
  NumberRows::refuse_quaternion(const std::size_t n_columns) const
  {
    // The squares of a unit quaternion may miss 1 by this much, since people write 0.7 for the root
    // of a half.
    constexpr double tolerance = 0.05;

    if (cells.size() != n_columns + 4)
      return;
    for (const std::size_t first : {std::size_t(4), n_columns})
      {
        double squares = 0;
        for (std::size_t c = first; c < first + 4; ++c)
          squares += std::pow(to_number(cells[c], true).value_or(0), 2);
        if (std::abs(squares - 1) < tolerance)
          refuse(
            file.place(),
            "the row has a quaternion for five-axis motion, but saiga's beam always points straight down on a part that stands still.");
      }
  }
} // namespace saiga
