#pragma once

#include <saiga/postprocess/process.h>

namespace saiga
{
  /// A square of the peak map, and the point whose peak it shows.
  struct PeakSquare
  {
    Vec3 center, point;
  };

  /// The squares of this @p size on the @p part as it is at a @p layer, @p depth below its top.
  /// Each is read at its centre.
  ///
  /// With @p follows_path, a square that a beam crosses is read on the hottest track in it, since
  /// tracks may be far thinner than squares. Those that are crossed but have their centre outside
  /// the part then come last.
  std::vector<PeakSquare>
  peak_squares(const Process &process,
               int            layer,
               const Part    &part,
               double         size,
               double         depth,
               bool           follows_path);
} // namespace saiga
