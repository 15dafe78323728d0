#pragma once

#include <saiga/base/text/number_reader.h>

#include "foreign_units.h"

namespace saiga
{
  /// The rows of numbers in another program's scan file, after its titles, row count and header.
  class NumberRows
  {
  public:
    /// Reads up to the first row. A file without one is refused.
    explicit NumberRows(TextFile &file);

    /// Reads the next row, which must start with a number for each of the @p columns. False at the
    /// end of the file, or at adamantine's SCAN_PATH_END.
    bool
    next(const std::vector<std::string> &columns);

    /// Refuses the current row for not having as many cells as there are @p columns.
    [[noreturn]] void
    refuse_length(const std::vector<std::string> &columns) const;

    /// Refuses the current row if it has four numbers more than @p n_columns, and holds a unit
    /// quaternion: at its end, or before the power, where adamantine has it.
    void
    refuse_quaternion(std::size_t n_columns) const;

    TextFile &file;
    /// The numbers of the current row, one for each column.
    std::vector<double> values;
    /// The cells of the current row, with those past the columns, and without a comment.
    std::vector<std::string_view> cells;
    TableStyle                    style;

    ForeignHeader header;
    /// The last line of words before the rows, in lower case.
    std::string title;
    /// A number on a line of its own before the rows.
    std::optional<double> count;
    std::string           count_place;
    /// How many numbers the first row starts with.
    std::size_t width = 0;
    /// Whether next() has met SCAN_PATH_END.
    bool has_end_marker = false;

  private:
    /// Takes the current line as the first row, or else as the count or a title.
    bool
    is_first_row(int n_lines_before);
    bool
    advance();

    std::optional<TableHeader>  table_header;
    std::optional<NumberReader> numbers;
    std::string_view            line;
    bool                        is_pending = false;
  };
} // namespace saiga
