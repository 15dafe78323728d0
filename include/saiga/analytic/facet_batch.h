#pragma once

#include <saiga/analytic/gaussians.h>
#include <saiga/base/aligned.h>

/// Sums over fields on the boundary, to about six digits. Single precision fills a vector with
/// twice as many points. A coordinate is the sum of two floats, so that distances keep their digits
/// however far the part lies from the origin.
namespace saiga
{
  struct RoundedGaussian
  {
    explicit RoundedGaussian(const Gaussian &field);

    std::array<float, 3> center, remainder;
    /// The field is amplitude · 2^(decay · distance²).
    float decay, amplitude;
  };

  using RoundedGaussians = std::vector<RoundedGaussian>;

  /// The quadrature points of a facet, each with a vector.
  class FacetBatch
  {
  public:
    static constexpr std::size_t lanes = 16;

    /// Unused lanes are zero.
    struct PointGroup
    {
      std::array<std::array<float, lanes>, 3> point, remainder, vector;
    };

    void
    add(const Vec3 &point, const Vec3 &vector);

    std::size_t
    size() const
    {
      return count;
    }

    std::size_t
    padded_size() const
    {
      return list.size() * lanes;
    }

    Vec3
    point(std::size_t i) const;
    Vec3
    vector(std::size_t i) const;

    const Box &
    box() const
    {
      return bounds;
    }

    const AlignedVector<PointGroup> &
    groups() const
    {
      return list;
    }

  private:
    AlignedVector<PointGroup> list;
    std::size_t               count = 0;
    Box                       bounds;
  };

  /// The sum of the @p fields at each point. @p values has room for the padded size. A field adds
  /// exactly zero where it is out of reach, so it is all the same whether it was left out before.
  void
  sum_values(const RoundedGaussians &fields, const FacetBatch &points, float *values);

  /// The gradient of that sum, times each point's vector.
  void
  sum_slopes(const RoundedGaussians &fields, const FacetBatch &points, float *slopes);
} // namespace saiga
