#pragma once

#include <cstddef>

namespace saiga
{
  /// A factor of the matrix M + weight · K. Its vectors have the length that
  /// Blocks::padded() gives.
  class Factor
  {
  public:
    virtual ~Factor() = default;

    /// Replaces the right-hand side @p x by the solution.
    virtual void
    solve(float *x) const = 0;

    /// The same for two right-hand sides, which may be faster than two calls.
    virtual void
    solve(float *x, float *y) const
    {
      solve(x);
      solve(y);
    }

    /// Whether a @p condition holds on all ranks that share the factor. They must solve equally
    /// often, though they may round differently.
    virtual bool
    holds_for_all(const bool condition) const
    {
      return condition;
    }

    /// The memory that the entries take, if they are its own.
    virtual std::size_t
    bytes() const
    {
      return 0;
    }
  };
} // namespace saiga
