#pragma once

#include <saiga/analytic/gaussians.h>
#include <saiga/analytic/tiles.h>

namespace saiga
{
  /// Points, each with a vector.
  class PointBatch : public internal::Tiles<6>
  {
  public:
    void
    add(const Vec3 &point, const Vec3 &vector = {})
    {
      Tiles::add({point.x, point.y, point.z, vector.x, vector.y, vector.z}, 3);
      bounds.add(point);
    }

    Vec3
    point(const std::size_t i) const
    {
      return {(*this)(i, 0), (*this)(i, 1), (*this)(i, 2)};
    }

    Vec3
    vector(const std::size_t i) const
    {
      return {(*this)(i, 3), (*this)(i, 4), (*this)(i, 5)};
    }

    const Box &
    box() const
    {
      return bounds;
    }

  private:
    Box bounds;
  };

  /// The sum of all @p fields at each point. @p values has room for the padded size.
  void
  sum_values(const Gaussians &fields, const PointBatch &points, double *values);

  /// The gradient of that sum, times each point's vector.
  void
  sum_slopes(const Gaussians &fields, const PointBatch &points, double *slopes);
} // namespace saiga
