#pragma once

#include <saiga/base/text/table_header.h>

namespace saiga
{
  /// How well one cell of a header names a column.
  struct HeadingMatch
  {
    /// From worst to best.
    enum Fit
    {
      none,
      /// The name, and then something that is none of its units.
      unknown_unit,
      no_unit,
      /// With a unit, but not by the column's first name.
      other_name,
      whole
    };

    Fit                   fit    = none;
    std::size_t           column = 0;
    std::optional<double> factor;
    double                offset = 0;
  };

  /// The best match of a @p cell with any of the @p columns.
  HeadingMatch
  match_heading(std::string_view cell, const std::vector<Column> &columns);

  /// The cells of a header. Where blanks separate them, a unit is joined to its name again.
  /// "Laser power W" is one heading only if the line @p below has too few cells for two.
  std::vector<std::string>
  split_headings(std::string_view           line,
                 std::string_view           below,
                 TableStyle                 style,
                 const std::vector<Column> &columns);
} // namespace saiga
