#pragma once

#include <saiga/base/text/text_file.h>
#include <saiga/geometry/patch.h>

namespace saiga
{
  /// No spline file may be larger, in bytes.
  constexpr std::size_t largest_spline_file = 64 << 20;

  /// A curve, surface or volume as a file gives it, in the file's unit.
  struct FileSpline
  {
    std::vector<KnotVector>   knots;
    std::vector<ControlPoint> points;
    std::string               origin;
  };

  /// The splines in a @p file in the XML format of G+Smo.
  std::vector<FileSpline>
  read_gismo_xml(const TextFile &file);

  /// The splines in a @p file in the text format of GeoPDEs.
  std::vector<FileSpline>
  read_geopdes(TextFile &file);

  /// The splines in a @p file of G+Smo or of GeoPDEs. Its content tells which it is.
  std::vector<FileSpline>
  read_spline_file(TextFile &file);

  /// Turns the volumes among the @p splines into patches. If there are none, it extrudes the plane
  /// surfaces from z = 0 to @p height, in metres. @p unit is the file's unit of length, in metres.
  std::vector<Patch>
  make_patches(const std::vector<FileSpline> &splines, double unit, double height);

  /// The patches as G+Smo XML, in metres.
  std::string
  write_gismo_xml(const std::vector<Patch> &patches);

  /// The numbers between white space, which may be fractions such as 1/3. Throws an InputError.
  std::vector<double>
  read_numbers(std::string_view text);
} // namespace saiga
