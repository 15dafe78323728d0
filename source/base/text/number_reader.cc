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

    /// Whether a cell may be read in two ways, as 1,250 or 1.250.
    bool
    is_doubtful(const std::string_view cell)
    {
      return cell.size() > 4 && cell.find_first_of(".,") == cell.size() - 4 &&
             with_thousands(cell, cell[cell.size() - 4]);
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
    if (const char mark = cell.size() > 4 ? cell[cell.size() - 4] : '0'; mark == ',' || mark == '.')
      if (auto &separates = mark == ',' ? comma_separates : point_separates;
          separates != false && is_doubtful(cell))
        {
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

    // Which decimal marks the table has beyond doubt. With this one found, a large table is not
    // searched to its end for the other.
    constexpr int    least_rows = 1000;
    bool             has_own = false, has_other = false;
    std::string_view rest = rows;
    for (int count = 0; !rest.empty() && !(has_own && count > least_rows); ++count)
      {
        const std::string_view line = rest.substr(0, rest.find('\n'));
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
        if (is_row(line))
          for (const std::string_view other : style.cells(line.substr(0, line.find(" #"))))
            if (const std::size_t at = other.find_first_of(".,");
                at != none && !is_doubtful(other) && to_number(other, true))
              (other[at] == mark ? has_own : has_other) = true;
      }

    const bool separates = has_other && !has_own;
    if (!separates && (mark == '.' || (has_own && !has_other)))
      return false;

    const double small = to_number(cell, true).value(), large = with_thousands(cell, mark).value();
    // Semicolons between the cells speak for decimal commas.
    if (!has_own && !has_other && style.separator != ';')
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
