#pragma once

#include <saiga/base/parameters.h>
#include <saiga/base/text/number_reader.h>
#include <saiga/base/text/table_header.h>

namespace saiga
{
  /// Reads a table whose header names its columns and their units, row by row and in SI units.
  /// Whatever it cannot read beyond doubt is refused with its line, and no row is dropped.
  class TableReader
  {
  public:
    /// What becomes of the columns that were not asked for.
    enum class Others
    {
      warn,
      ignore
    };

    /// Finds the @p columns in the header of @p file, which must outlive the reader.
    TableReader(TextFile &file, const std::vector<Column> &columns, Others others = Others::warn);

    /// Whether the table has a @p column, which is an index into the columns given to the
    /// constructor.
    bool
    has(const std::size_t column) const
    {
      return header.headings[column].has_value();
    }

    /// Moves to the next row. False at the end.
    bool
    next();

    /// Whether the current row has nothing in a @p column that the table has: an empty cell, a
    /// dash, or what programs write for a missing number.
    bool
    is_blank(std::size_t column) const;

    /// The value in the current row of a @p column that the table has.
    double
    value(std::size_t column);

    /// Returns a @p value of the current row, or refuses it if it is outside a @p range. The
    /// message gives its @p name and its @p unit, and ends with the @p advice.
    double
    within(const Range     &range,
           double           value,
           std::string_view name,
           std::string_view unit,
           std::string_view advice = "Check the unit in its heading.") const;

    /// "file:line" of the current row.
    std::string
    place() const
    {
      return file.place();
    }

  private:
    void
    split_row(std::string_view line);
    bool
    is_comment_or_empty(std::string_view line) const;

    TextFile    &file;
    TableHeader  header;
    NumberReader numbers;
    /// A row needs this many cells to reach all of our columns.
    std::size_t least_cells = 0;
    /// Whether blanks separate the cells and also lie within headings. Only a row's length then
    /// shows that they were told apart rightly.
    bool                          needs_all_cells = false;
    std::vector<std::string_view> cells;
  };
} // namespace saiga
