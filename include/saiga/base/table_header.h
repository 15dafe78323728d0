#pragma once

#include <saiga/base/table.h>
#include <saiga/base/units.h>

namespace saiga
{
  /// A quantity that a table may have a column for.
  struct Column
  {
    /// The heading that messages advise, such as "time_s".
    std::string usual;
    /// What may stand before the unit. A heading with the first wins over one with another.
    std::vector<std::string> names;
    /// None for a plain number.
    Units units;
    bool  is_required = true;
    /// How headings start that resemble ours and mean something else.
    std::vector<std::string> lookalikes{};

    /// Whether @p heading starts with one of the lookalikes.
    bool
    is_lookalike(std::string_view heading) const;
  };

  /// The column time_s.
  Column
  time_column();

  /// The line of a table that names its columns, with the row of units below it, if there is one.
  struct TableHeader
  {
    /// Where a Column is.
    struct Heading
    {
      std::size_t cell = 0;
      /// To SI. It is empty if the heading has no unit, or none that we know.
      std::optional<double> factor;
      /// Another cell that names the column just as well.
      std::optional<std::size_t> rival;
    };

    /// One for each Column, or empty if the table lacks it.
    std::vector<std::optional<Heading>> headings;
    /// Each with the unit from the row below.
    std::vector<std::string> cells;
    TableStyle               style;
    /// In the file's text, without the # of a comment. The second may be empty, or a rule of
    /// dashes.
    std::string_view line, units_line;
    int              line_number = 0;
    bool             is_comment  = false;

    /// Whether a row of @p other cells is this header or its units again, as in joined files.
    bool
    is_repeated_by(const std::vector<std::string_view> &other) const;
  };

  /// Finds the header of a table with these @p columns, below any titles. It may be a comment, as
  /// numpy.savetxt writes it. Headings may be typed like `time_s`, `Time (s)`, `Time [s]`,
  /// `Time S` or `timeS`. The @p file is left before the first row, or at it if there is no header.
  std::optional<TableHeader>
  find_header(TextFile &file, const std::vector<Column> &columns);
} // namespace saiga
