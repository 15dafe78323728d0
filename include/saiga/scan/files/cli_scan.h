#pragma once

#include <saiga/base/parameters.h>
#include <saiga/geometry/files/cli_file.h>
#include <saiga/scan/files/timed_rows.h>

namespace saiga
{
  /// The Common Layer Interface (CLI) file that one laser scans.
  struct CliJob
  {
    /// The file, for messages.
    std::string           name;
    std::vector<CliLayer> layers;
    /// In W and m/s, for the strokes that name none.
    double power, speed;
  };

  /// Whether a @p stroke is scanned, with this @p choice in `Scan/File/Strokes`.
  bool
  is_chosen(const CliStroke &stroke, const std::string &choice);

  /// The path of each laser when the layers and strokes that `Scan/File` chooses of all @p jobs are
  /// scanned at the same time. The recoating after a layer waits for the slowest laser.
  std::vector<TimedRows>
  scan_cli_jobs(std::vector<CliJob> jobs, const Parameters &parameters);
} // namespace saiga
