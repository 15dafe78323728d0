#pragma once

#include "contour_repair.h"

namespace saiga
{
  struct RawLayer
  {
    double                  top;
    std::vector<RawContour> contours;
  };

  /// The sections through the middles of an STL file's layers. The first entry is empty, and marks
  /// the bottom. @p unit is in metres per unit of the file.
  std::vector<RawLayer>
  slice_stl(std::string bytes, const std::string &name, double unit, double thickness);
} // namespace saiga
