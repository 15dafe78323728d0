#pragma once

#include <saiga/base/text_file.h>
#include <saiga/scan/timed_rows.h>

#include <functional>
#include <optional>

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
    /// m and a factor, usually after a row count.
    adamantine
  };

  /// What the user says about a file. A unit in the file's header must agree with it.
  struct ForeignSettings
  {
    /// The power in W that a factor multiplies. It is called only if the file has factors.
    std::function<double()> power;
    /// In m and m/s. They replace the format's own units.
    std::optional<double> length_unit{}, speed_unit{};
    /// If detect_scan_format() chose the format, the header's units replace the format's too.
    bool is_detected = false;
    /// Whether adamantine's row count must be right.
    bool checks_count = true;
  };

  TimedRows
  read_mode_table(TextFile &file, ModeFormat format, const ForeignSettings &settings);
  TimedRows
  read_mode_table(TextFile &file, ModeFormat format, double power, bool checks_count = true);

  /// adamantine's rows `t, x, y, z, factor`.
  TimedRows
  read_event_series(TextFile &file, const ForeignSettings &settings);
  TimedRows
  read_event_series(TextFile &file, double power);

  /// The value of `Scan/File/Format` that a text has. Throws an InputError if that is ambiguous.
  std::string
  detect_scan_format(TextFile &file);
} // namespace saiga
