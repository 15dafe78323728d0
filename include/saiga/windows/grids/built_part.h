#pragma once

#include <saiga/geometry/part.h>

namespace saiga
{
  /// A part as it is built up to one layer, in the parameters of the whole part.
  class BuiltPart
  {
  public:
    BuiltPart(const Part &whole, int layer, double top);

    int
    layer() const
    {
      return number;
    }

    const std::shared_ptr<const Part> &
    part() const
    {
      return solid;
    }

    /// The height of the top above the platform.
    double
    depth() const
    {
      return solid->top() - solid->bottom();
    }

    /// The parameters of a patch of the whole part that are built. The box may be empty.
    const Box &
    parameters(const int patch) const
    {
      return boxes[patch];
    }

    /// In the whole part's patches.
    std::optional<Location>
    locate(const Vec3 &point, double tolerance) const;

  private:
    int                         number;
    std::shared_ptr<const Part> solid;
    std::vector<Box>            boxes;
  };
} // namespace saiga
