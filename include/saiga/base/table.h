#pragma once

#include <saiga/base/text_file.h>

#include <vector>

namespace saiga
{
  /// How the rows of a table are written.
  struct TableStyle
  {
    /// A comma, a semicolon, a tab, a bar, or a blank for any white space.
    char separator = ',';

    /// The style that cuts @p line into the most cells.
    static TableStyle
    of(std::string_view line);

    /// The cells without their quotes, and without empty ones at the end.
    std::vector<std::string_view>
    cells(std::string_view line) const;

    /// Puts those cells into @p found, whose memory is used again.
    void
    split(std::string_view line, std::vector<std::string_view> &found) const;

    /// The number in a cell, which may have a decimal comma. Otherwise the line is refused. A
    /// NumberReader also tells thousands separators from decimal marks.
    double
    number(std::string_view cell, const TextFile &file, std::string_view column) const;
  };

  /// Such as #N/A or #DIV/0!, which would pass for a comment.
  bool
  is_spreadsheet_error(std::string_view cell);

  /// Whether a line is neither a '#' comment nor a row of empty cells.
  bool
  is_row(std::string_view line);

  /// Moves to the next line that is a row.
  bool
  next_row(TextFile &file, std::string_view &line);
} // namespace saiga
