#pragma once

#include <saiga/base/text/table_reader.h>

namespace saiga
{
  /// The column of a scan file for the @p axis "x", "y" or "z".
  Column
  coordinate_column(const std::string &axis, bool is_required = true);

  /// Appends the optional columns in which a table may give the size of the laser's spot: as a
  /// radius, as a diameter, or as a full width at half maximum.
  std::vector<Column>
  with_spot_columns(std::vector<Column> columns);

  /// The spot radius in the current row of a @p table, which has those columns from the
  /// number @p column on. It is empty if the table has none of them.
  /// @throws InputError if they disagree.
  std::optional<double>
  spot_radius_in(TableReader &table, std::size_t column);
} // namespace saiga
