#pragma once

#include <saiga/geometry/files/cli_file.h>
#include <saiga/scan/files/timed_rows.h>

namespace saiga
{
  /// The settings of a scan that a Common Layer Interface (CLI) file does not give, in SI units. A
  /// stroke's own power and speed take precedence.
  struct CliTiming
  {
    double power, speed, jump_speed, jump_delay, recoat_time;
    /// How long the beam is lit on a stroke of no length. With 0 there is a warning instead.
    double exposure_time = 0;
  };

  /// The CLI file that one laser scans, with its settings.
  struct CliJob
  {
    std::vector<CliLayer> layers;
    CliTiming             timing;
    /// The file, for messages.
    std::string name;
  };

  /// Gives all jobs the same layers: each gets an empty one at any height that only others have.
  void
  align_cli_layers(std::vector<CliJob> &jobs);

  /// The path of each laser when all @p jobs are scanned at the same time. They must have passed
  /// align_cli_layers(). The recoating after a layer waits for the slowest laser.
  std::vector<TimedRows>
  scan_cli_jobs(const std::vector<CliJob> &jobs);

} // namespace saiga
