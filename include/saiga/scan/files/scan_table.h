#pragma once

#include <saiga/base/text/text_file.h>
#include <saiga/scan/files/timed_rows.h>

namespace saiga
{
  /// The most lasers that a path may have.
  constexpr std::size_t most_lasers = 64;

  /// Whether one of the first lines is the header of a scan table.
  bool
  has_scan_table_header(TextFile &file);

  /// Reads a scan table: saiga's own CSV format, with columns such as `time_s,x_m,y_m,power_W`. The
  /// result has one entry for each laser, in the order of their numbers.
  std::vector<TimedRows>
  read_scan_table(TextFile &file);

  /// The lit moves as a scan table that gives the same path again, with this @p shift.
  std::string
  write_scan_table(const ScanPath &path, const Vec3 &shift = {});
} // namespace saiga
