#pragma once

#include <saiga/postprocess/melt/melt_pools.h>

#include "fusion/freezing.h"

namespace saiga
{
  /// Finds the pools of an alloy, by the finite volumes of a FreezingProblem.
  struct AlloyPools
  {
    const FreezingProblem &problem;
    /// As far as it is built. Without a part, all points count as inside.
    const Part *part;
    /// In K: the temperature that bounds a pool.
    double edge = problem.grids.material.liquidus_temperature;
    /// Of the points that trace a pool, or 0 for that of the columns.
    double spacing = 0;

    /// If these are given, they stand for the beams.
    const PulseTrains *pulses = nullptr;

    /// Whether the cells are twice as large as usual.
    bool is_coarse = false;

    /// The pools at each of some rising @p times, which cost as much as all that lies between them.
    /// Pools that the beams have left long ago are found only near the @p seeds.
    std::vector<std::vector<MeltPool>>
    at(const std::vector<double> &times, const std::vector<Vec3> &seeds) const;
  };
} // namespace saiga
