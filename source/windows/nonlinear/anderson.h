#pragma once

#include <deque>
#include <optional>
#include <vector>

namespace saiga
{
  /// Anderson's mixing for A u + g(u) = b, where A is symmetric and has a factor. The unknown is
  /// the load that is assumed for g, and u follows from it. A plain iteration would diverge where
  /// latent heat makes g steeper than A. Residuals are measured with the inverse of A, in which
  /// the functions of small cut cells count as little as they matter.
  class Anderson
  {
  public:
    using Vector = std::vector<float>;

    /// Moves on to the next @p assumed load and its @p values. For the present ones, the
    /// @p residual is g less that load, and the @p correction is A⁻¹ times the residual.
    void
    advance(Vector residual, Vector correction, Vector &assumed, Vector &values);

  private:
    /// An iterate, or the difference of two.
    struct Iterate
    {
      Vector residual, correction, assumed, values;

      void
      subtract(float factor, const Iterate &other);
    };

    /// The differences are orthogonal, and have these squared norms.
    std::deque<std::pair<Iterate, double>> differences;
    std::optional<Iterate>                 last;
  };
} // namespace saiga
