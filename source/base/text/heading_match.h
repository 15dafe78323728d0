#pragma once

#include <saiga/base/text/table_header.h>

namespace saiga
{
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
} // namespace saiga
