#pragma once

#include <saiga/base/text/table_header.h>

namespace saiga
{
  /// The column of a scan file for the @p axis "x", "y" or "z".
  inline Column
  coordinate_column(const std::string &axis, const bool is_required = true)
  {
    Column column{axis + "_m", {axis}, units::length(), is_required};
    for (const char *word : {"position", "pos", "coordinate", "coord", "laser", "beam"})
      {
        column.names.push_back(axis + " " + word);
        column.names.push_back(word + (" " + axis));
      }
    return column;
  }
} // namespace saiga
