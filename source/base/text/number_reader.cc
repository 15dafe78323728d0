#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/number_reader.h>
#include <saiga/base/text/strings.h>

#include <algorithm>

namespace saiga
{
  namespace
  {
    constexpr std::size_t none = std::string_view::npos;

    /// The value of a number such as 1,234,567.8, in which @p mark separates the thousands.
    std::optional<double>
    with_thousands(const std::string_view cell, const char mark)
    {
      const auto end_of_digits = [&](const std::size_t from) {
        return std::min(cell.find_first_not_of("0123456789", from), cell.size());
      };
      const std::size_t first = starts_with(cell, "-") || starts_with(cell, "+") ? 1 : 0;
      std::size_t       at    = end_of_digits(first);
      if (at == first || at > first + 3 || cell[first] == '0' || cell.find(mark) != at)
        return std::nullopt;
      std::string plain(cell.substr(0, at));
      for (; at < cell.size() && cell[at] == mark && end_of_digits(at + 1) == at + 4; at += 4)
        plain += cell.substr(at + 1, 3);
      if (at < cell.size() && (cell[at] == mark || (cell[at] != '.' && cell[at] != ',')))
        return std::nullopt;
      return to_number(plain.append(cell.substr(at)), true);
    }

    /// The comma of 1,250 or the point of 1.250, which may be read in two ways. Otherwise 0.
    char
    doubtful_mark(const std::string_view cell)
    {
      if (cell.size() < 5 || cell.size() > 8)
        return 0;
      const std::size_t at   = cell.size() - 4;
      const char        mark = cell[at];
      const std::size_t sign = cell[0] == '-' || cell[0] == '+' ? 1 : 0;
      if ((mark != '.' && mark != ',') || at == sign || at > sign + 3 || cell[sign] == '0')
        return 0;
      for (std::size_t i = sign; i < cell.size(); ++i)
        if (i != at && (cell[i] < '0' || cell[i] > '9'))
          return 0;
      return mark;
    }

    /// Which decimal marks a table has beyond doubt.
    struct DecimalMarks
    {
      bool own = false, other = false;
    };

    DecimalMarks
    find_decimal_marks(std::string_view rows, const TableStyle style, const char own)
    {
      // With its own mark found, a large table is not searched to its end for the other.
      constexpr int least_rows = 1000;
      DecimalMarks  marks;
      for (int count = 0; !rows.empty() && !(marks.own && count > least_rows); ++count)
        {
          const std::string_view line = rows.substr(0, rows.find('\n'));
          rows.remove_prefix(std::min(line.size() + 1, rows.size()));
          if (is_row(line))
            for (const std::string_view cell : style.cells(line.substr(0, line.find(" #"))))
              if (const std::size_t at = cell.find_first_of(".,");
                  at != none && doubtful_mark(cell) == 0 && to_number(cell, true))
                (cell[at] == own ? marks.own : marks.other) = true;
        }
      return marks;
    }
  } // namespace

  NumberReader::NumberReader(const TextFile        &file,
                             const TableStyle       style,
                             const std::string_view first_line)
    : file(file)
    , style(style)
    , rows(std::string_view(file.text()).substr(first_line.data() - file.text().data()))
  {}

  double
  NumberReader::read(const std::string_view cell, const std::string_view column)
  {
    if (const char mark = doubtful_mark(cell))
      {
        std::optional<bool> &separates = mark == ',' ? comma_separates : point_separates;
        if (!separates)
          separates = separates_thousands(mark, cell, column);
        if (*separates)
          return with_thousands(cell, mark).value();
      }
    if (const auto value = to_number(cell, cell.find(',') != none))
      return *value;
    for (const char mark : {',', '.', ' ', '\''})
      if (const auto value = with_thousands(cell, mark))
        return *value;
    refuse(
      file.place(),
      "{} is {}, which is not a plain finite number. Write it like 1234.5 or 2e-3, with no unit.",
      column,
      cell.empty() ? "empty" : quote(cell));
  }

  bool
  NumberReader::separates_thousands(const char             mark,
                                    const std::string_view cell,
                                    const std::string_view column) const
  {
    if (mark == '.' && rows.find(style.separator == ',' ? '"' : ',') == none)
      return false; // no cell can have a decimal comma
    const DecimalMarks marks     = find_decimal_marks(rows, style, mark);
    const bool         separates = marks.other && !marks.own;
    if (!separates && (mark == '.' || (marks.own && !marks.other)))
      return false;

    const double small = to_number(cell, true).value(), large = with_thousands(cell, mark).value();
    // Semicolons between the cells speak for decimal commas.
    if (!marks.own && !marks.other && style.separator != ';')
      refuse(
        file.place(),
        "{} is {}, which may be {} or {}. Write it with no thousands separator, or with a decimal point.",
        column,
        quote(cell),
        small,
        large);
    logging::warn(fmt::format("{}: {} is read as {} and not as {}, {}.",
                              file.place(),
                              quote(cell),
                              separates ? large : small,
                              separates ? small : large,
                              !separates  ? "with a decimal comma" :
                              mark == ',' ? "since the other numbers have decimal points" :
                                            "since the other numbers have decimal commas"));
    return separates;
  }
} // namespace saiga
