/// @file
/// The plugin interface for adaptive refinement.

#pragma once

#include <saiga/base/registry.h>
#include <saiga/correction/solution.h>

namespace saiga
{
  /// The interface of a plugin that estimates the error in each cell, for
  /// `Discretization/Refinement = adaptive`. Cells whose estimate is above the tolerance are
  /// refined. Register a derived class with Registry, and the parameter `Discretization/Indicator`
  /// can choose it.
  class ErrorIndicator
  {
  public:
    /// Lets a plugin be destroyed through this interface.
    virtual ~ErrorIndicator() = default;

    /// Is called on all MPI ranks before the cells of a mesh are judged. An indicator that works on
    /// the whole mesh at once does so here, as with a NodalField. The argument has the steps from
    /// which each cell's are chosen. It does nothing by default.
    virtual void
    prepare(const std::vector<const Solution *> & /*steps*/)
    {}

    /// Estimates the error of the correction T̂ that one cell causes. It is called on several
    /// threads at once, for the cells that this MPI rank owns, and must not communicate.
    /// @param cell The number of the cell in the Solution::space, which all steps share.
    /// @param steps One to five solved time steps, in the order of time: those in which T̂ in this
    ///   cell changes fastest or is largest, and the last.
    /// @param material The thermal properties.
    /// @return The largest error in any of the steps, in K.
    virtual double
    estimate(int                                  cell,
             const std::vector<const Solution *> &steps,
             const Material                      &material) const = 0;
  };
} // namespace saiga
