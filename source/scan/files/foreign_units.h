#pragma once

#include <saiga/scan/files/foreign_formats.h>

#include "foreign_header.h"

namespace saiga
{
  /// What the columns of another program's scan file are multiplied by, to give SI units.
  struct ForeignUnits
  {
    /// Takes each unit from the @p header, else from the @p settings, else from the @p format.
    /// A header that contradicts what the user has set is refused.
    ForeignUnits(const ForeignHeader &header, ModeFormat format, const ForeignSettings &settings);

    /// The position in a @p row whose second to fourth values are x, y and z.
    Vec3
    position(const std::vector<double> &row) const
    {
      return {lengths[0] * row[1], lengths[1] * row[2], lengths[2] * row[3]};
    }

    std::array<double, 3> lengths{};
    double                speed = 1, time = 1, power = 1;
  };
} // namespace saiga
