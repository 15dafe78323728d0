#pragma once

#include <saiga/scan/path.h>

namespace saiga
{
  /// Heights that differ by less, in metres, are one layer.
  constexpr double same_height = 1e-7;

  /// Relative to the part's size. A height of the path that is this near to a layer's top, or to
  /// the part's, is on it. Files often have only six digits.
  constexpr double height_slack = 1e-6;

  /// The entry of a map by height that is the same as @p z, or its end.
  template <typename Map>
  auto
  find_height(Map &layers, const double z)
  {
    const auto found = layers.lower_bound(z - same_height);
    return found != layers.end() && found->first <= z + same_height ? found : layers.end();
  }

  /// "file:line" for a message, or just the file if the line is 0, as in a binary file.
  std::string
  place_of_line(const std::string &file, int line);

  /// Where a beam is at a time, in SI units, with the line of the file that says so. The beam goes
  /// straight on to the next row, at this row's power.
  struct TimedRow
  {
    double time;
    Vec3   position;
    double power;
    int    line;
  };

  /// The path of one laser as rows in the order of time. Every scan format is read into this.
  struct TimedRows
  {
    std::vector<TimedRow> rows;

    /// The file, for messages.
    std::string origin;

    /// Whether the file gives heights. If not, the path lies on the top of the part.
    bool has_z = true;

    /// In m, or 0 if the file gives none.
    double spot_radius = 0;

    /// Appends a @p row. Throws an InputError if it goes back in time, if its time, power or
    /// position is out of range, or if there are too many rows.
    void
    add(const TimedRow &row);

    /// Puts the dark beam at a point, in no time.
    void
    jump(const Vec3 &to, int line);

    /// Goes on from the last row in a straight line, with a @p power, for a @p duration.
    void
    go(Vec3 to, double duration, double power, int line);
  };

  /// Takes off the dark rows at the end of a beam's path that lie above @p top, with a warning.
  /// They park the beam, and would otherwise ask for a layer above the part.
  void
  drop_parking(std::vector<TimedRows> &beams, double top);

  /// The path of one beam for each entry. Where the rows have heights, a layer appears at the time
  /// of the first row at its height. A dark beam that comes down again has only passed through.
  ScanPath
  path_from_rows(const std::vector<TimedRows> &beams);

  /// Rows that give the lit moves of one @p beam again, and all layers of the @p path, once a
  /// @p shift is added to them.
  std::vector<TimedRow>
  rows_of_beam(const ScanPath &path, std::size_t beam, const Vec3 &shift);
} // namespace saiga
