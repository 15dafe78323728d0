#pragma once

#include <saiga/base/text/text_file.h>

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

    /// Sets @p found to the cells() of @p line. It reuses the vector's memory, which pays in a loop
    /// over many rows.
    void
    split(std::string_view line, std::vector<std::string_view> &found) const;
  };

  /// Whether a @p cell is a spreadsheet's error value such as `#N/A` or `#DIV/0!`, which would pass
  /// for a comment.
  bool
  is_spreadsheet_error(std::string_view cell);

  /// Whether a line is neither a '#' comment nor a row of empty cells.
  bool
  is_row(std::string_view line);
} // namespace saiga
