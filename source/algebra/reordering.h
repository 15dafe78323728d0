#pragma once

#include <saiga/algebra/factor.h>
#include <saiga/algebra/matrices.h>
#include <saiga/base/aligned.h>

#include <memory>

namespace saiga
{
  /// Another order of the unknowns of a banded matrix, for a part of many pins or legs. An order by
  /// place mixes those, and each of them then widens the band of all others.
  class Reordering
  {
  public:
    /// Takes the connected components of the @p matrices in turn. Within one, each connected group
    /// of the unknowns that @p are_in_legs comes just before the first other one that it touches.
    /// Null unless that saves much of the band.
    static std::shared_ptr<const Reordering>
    for_legs(const Matrices &matrices, const std::vector<char> &are_in_legs);

    /// The @p matrices in the new order.
    Matrices
    apply(const Matrices &matrices) const
    {
      return matrices.renumbered(numbers, matrices.size());
    }

    /// A vector @p x in the new order, with the padding of Blocks.
    AlignedVector<float>
    forward(const float *x) const;

    /// Puts a vector that is in the new order back into @p x.
    void
    backward(const AlignedVector<float> &reordered, float *x) const;

  private:
    /// The new number of each unknown.
    std::vector<int> numbers;
  };

  /// The factor of reordered matrices, for vectors in the first order.
  class ReorderedFactor : public Factor
  {
  public:
    ReorderedFactor(std::shared_ptr<const Reordering> order, std::shared_ptr<const Factor> factor)
      : order(std::move(order))
      , factor(std::move(factor))
    {}

    void
    solve(float *x) const override;

    void
    solve(float *x, float *y) const override;

    std::size_t
    bytes() const override
    {
      return factor->bytes();
    }

  private:
    std::shared_ptr<const Reordering> order;
    std::shared_ptr<const Factor>     factor;
  };
} // namespace saiga
