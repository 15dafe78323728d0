#pragma once

#include <saiga/geometry/cli_file.h>
#include <saiga/scan/timed_rows.h>

namespace saiga
{
  /// What a CLI file leaves open.
  struct CliTiming
  {
    double power, speed, jump_speed, jump_delay, recoat_time;
    /// How long the beam is lit on a stroke of no length. With 0 there is a warning instead.
    double exposure_time = 0;
  };

  /// What one laser scans.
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

  /// Scans aligned jobs side by side. The recoating after a layer waits for the slowest laser.
  std::vector<TimedRows>
  scan_cli_jobs(const std::vector<CliJob> &jobs);

  /// Scans the strokes in their order. A layer without any only takes its recoat time.
  TimedRows
  scan_cli_layers(const std::vector<CliLayer> &layers,
                  const CliTiming             &timing,
                  const std::string           &name);
} // namespace saiga
