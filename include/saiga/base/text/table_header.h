#pragma once

#include <saiga/base/text/table.h>
#include <saiga/base/text/units.h>

namespace saiga
{
  /// A quantity that a table may have a column for.
  struct Column
  {
    /// The heading that messages advise, such as "time_s".
    std::string usual;
    /// What may stand before the unit. A heading with the first wins over one with another.
    std::vector<std::string> names;

    /// The units that its heading may give. There are none for a plain number.
    Units units;

    /// Whether a table without this column is refused.
    bool is_required = true;

    /// The beginnings of headings that resemble this column's but mean something else, such as
    /// "laser speed" beside "laser".
    std::vector<std::string> lookalikes{};

    /// Whether @p heading starts with one of the lookalikes.
    bool
    is_lookalike(std::string_view heading) const;
  };

  /// The column time_s.
  Column
  time_column();

  /// What one cell of a header says about the Column that it names.
  struct Heading
  {
    /// How well it names it, from worst to best.
    enum Fit
    {
      none,
      unknown_unit, ///< The name, and then something that is none of its units.
      no_unit,
      other_name, ///< With a unit, but not by the column's first name.
      whole
    };

    Fit fit = none;
    /// The index of the Column, and the position in the row, from 0.
    std::size_t column = 0, cell = 0;
    /// What turns the column's values into SI units. It is empty if the heading has no unit, or
    /// an unknown one.
    std::optional<double> factor{};
    /// What is added after the factor, as for °C.
    double offset = 0;
    /// Whether another cell names the column just as well.
    bool has_rival = false;
  };

  /// The best match of a @p cell with any of the @p columns.
  Heading
  match_heading(std::string_view cell, const std::vector<Column> &columns);

  /// The cells of a header. Where blanks separate them, a unit is joined to its name again.
  /// "Laser power W" is one heading only if the line @p below has too few cells for two.
  std::vector<std::string>
  split_headings(std::string_view           line,
                 std::string_view           below,
                 TableStyle                 style,
                 const std::vector<Column> &columns);

  /// The line of a table that names its columns, with the row of units below it, if there is one.
  struct TableHeader
  {
    /// One entry for each Column that was asked for. It is empty if the table lacks that column.
    std::vector<std::optional<Heading>> headings;

    /// The text of each heading, joined with its unit from the row below.
    std::vector<std::string> cells;

    /// How the cells of a line are separated.
    TableStyle style;

    /// The line of headings and the line of units, as views into the file's text, without the # of
    /// a comment. The line of units may be empty, or a rule of dashes.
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
