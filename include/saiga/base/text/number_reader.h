#pragma once

#include <saiga/base/text/table.h>

#include <optional>

namespace saiga
{
  /// Reads the numbers of one table, with decimal points or commas and with thousands separators.
  /// Whether 1,250 or 1.250 is above a thousand follows from the table's other numbers.
  class NumberReader
  {
  public:
    /// The table's rows lie in the text of @p file, from the start of @p first_line on.
    NumberReader(const TextFile &file, TableStyle style, std::string_view first_line);

    /// The number in a @p cell of the file's current line. Otherwise the line is refused, with the
    /// name of the @p column.
    double
    read(std::string_view cell, std::string_view column);

  private:
    /// Whether the @p mark in a cell such as 1,250 separates thousands.
    bool
    separates_thousands(char mark, std::string_view cell, std::string_view column) const;

    const TextFile     &file;
    TableStyle          style;
    std::string_view    rows;
    std::optional<bool> comma_separates, point_separates;
  };
} // namespace saiga
