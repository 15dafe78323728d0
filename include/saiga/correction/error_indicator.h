#pragma once

#include <saiga/base/registry.h>
#include <saiga/correction/solution.h>

namespace saiga
{
  /// A plugin for `Discretization/Indicator`.
  class ErrorIndicator
  {
  public:
    virtual ~ErrorIndicator() = default;

    /// The largest error, in K, that a cell causes in any of the @p steps, which share one space.
    /// They are the few at which T̂ in this cell changes fastest or is largest, in their order.
    /// It is called on several threads at once.
    virtual double
    estimate(int                                  cell,
             const std::vector<const Solution *> &steps,
             const Material                      &material) const = 0;
  };
} // namespace saiga
