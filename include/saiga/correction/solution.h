#pragma once

#include <saiga/analytic/interval.h>
#include <saiga/space/space.h>

namespace saiga
{
  /// T̂ - T_c during one step. With τ from 0 to 1, it is start + τ change + τ (τ - 1) bend.
  struct Solution
  {
    std::shared_ptr<const Space> space;
    Interval                     interval;
    /// Of all degrees of freedom, on every rank.
    std::vector<double> start, change, bend;
    /// The heat that the platform took in this step, in J.
    double to_platform = 0;

    /// The start, change and bend at each node of a cell.
    using Cell = std::array<Vec3, most_nodes_per_cell>;
    void
    gather(int cell, Cell &nodes) const;

    /// The weights of those three in the value at a time, and in its rate.
    Vec3
    value_weights(const double time) const
    {
      const double tau = interval.step > 0 ? (time - interval.start) / interval.step : 0;
      return {1, tau, tau * (tau - 1)};
    }

    Vec3
    rate_weights(const double time) const
    {
      return interval.step > 0 ? Vec3{0, 1, 2 * value_weights(time).y - 1} / interval.step : Vec3();
    }
  };
} // namespace saiga
