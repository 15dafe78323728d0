#pragma once

#include <saiga/geometry/part.h>

namespace saiga
{
  /// A part as it is built up to one layer, in the parameters of the whole part.
  struct BuiltPart
  {
    BuiltPart(const Part &whole, int layer, double top);

    /// The height of the top above the platform.
    double
    depth() const
    {
      return part->top() - part->bottom();
    }

    /// In the whole part's patches.
    std::optional<Location>
    locate(const Vec3 &point, double tolerance) const;

    int                         layer;
    std::shared_ptr<const Part> part;
    /// For each patch of the whole part, the parameters that are built. The box may be empty.
    std::vector<Box> parameters;
  };
} // namespace saiga
