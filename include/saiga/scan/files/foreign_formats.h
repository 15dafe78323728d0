#pragma once

#include <saiga/base/text/text_file.h>
#include <saiga/scan/files/timed_rows.h>

#include <functional>
#include <optional>

/// The readers of other programs' scan paths. Some formats give the power as a factor, which
/// multiplies a power that the user sets.
namespace saiga
{
  /// The formats with the six columns `mode x y z power parameter`.
  enum class ModeFormat
  {
    /// That of 3DThesis: lengths in mm, and the power as a factor.
    thesis,
    /// That of AdditiveFOAM: lengths in m, and the power in W.
    additive_foam,
    /// adamantine's segments: lengths in m and the power as a factor, usually after a row count.
    adamantine
  };

  /// What the user says about a file. A unit in the file's header must agree with it.
  struct ForeignSettings
  {
    /// The power in W that a factor multiplies. It is called only if the file has factors.
    std::function<double()> power;

    /// The file's units of length and speed, in m and m/s, if they differ from the format's own.
    std::optional<double> length_unit{}, speed_unit{};
    /// If detect_scan_format() chose the format, the header's units replace the format's too.
    bool is_detected = false;
    /// Whether adamantine's row count must be right.
    bool checks_count = true;
  };

  /// Reads a @p file of rows `mode x y z power parameter` in a @p format. Mode 0 is a line to the
  /// point, and the parameter is its speed. Mode 1 is a dwell at the point, and the parameter is
  /// its duration.
  TimedRows
  read_mode_table(TextFile &file, ModeFormat format, const ForeignSettings &settings);

  /// Reads a @p file in adamantine's format of events, whose rows are `t, x, y, z, factor`.
  TimedRows
  read_event_series(TextFile &file, const ForeignSettings &settings);

  /// Tells the format of a @p file from its content, as a value of `Scan/File/Format`. Throws an
  /// InputError if that is ambiguous.
  std::string
  detect_scan_format(TextFile &file);
} // namespace saiga
