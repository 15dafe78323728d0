#pragma once

#include <saiga/base/text_file.h>
#include <saiga/geometry/cli_file.h>
#include <saiga/scan/timed_rows.h>

/// The scan paths of other programs. Where a format gives power as a factor, it is one on @p power.
namespace saiga
{
  /// The formats with the six columns `mode x y z power parameter`.
  enum class ModeFormat
  {
    /// mm, and a factor.
    thesis,
    /// m, and W.
    additive_foam,
    /// m and a factor, after a row count.
    adamantine
  };

  TimedRows
  read_mode_table(TextFile &file, ModeFormat format, double power, bool checks_count = true);

  /// adamantine's rows `t, x, y, z, factor`.
  TimedRows
  read_event_series(TextFile &file, double power);

  /// The value of `Scan/File/Format` that a text has. Throws an InputError if that is ambiguous.
  std::string
  detect_scan_format(TextFile &file);

  /// What a CLI file leaves open.
  struct CliTiming
  {
    double power, speed, jump_speed, jump_delay, recoat_time;
  };

  /// Scans the strokes in their order. A layer without any only takes its recoat time.
  TimedRows
  scan_cli_layers(const std::vector<CliLayer> &layers,
                  const CliTiming             &timing,
                  const std::string           &name);
} // namespace saiga
