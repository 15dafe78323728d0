#pragma once

#include <saiga/simulation/case.h>

#include <set>

/// The temperatures that the estimate of a run's error computes a second time.
namespace saiga
{
  /// A rise below this, in K, counts as this much where an error is a share of it.
  constexpr double least_judged_rise = 100;

  struct Reading
  {
    /// The number of the probe, or of the point that stands in for one.
    int    probe;
    Vec3   point;
    double time, temperature = 0;
    /// In K: the peak rise of that point, but no less than least_judged_rise.
    double rise = 0;
  };

  /// A sample of the rows of probes.csv that fall in some @p layers, in the order of time. It
  /// favours the peaks and the sharp bends, where errors are largest. Collective.
  std::vector<Reading>
  sample_of_probes(const Case &setup, const std::set<int> &layers, std::size_t sample_size);

  /// For a run without probes: points at the walls and inner edges that the beams come nearest to
  /// in some @p layers, at times around their peaks, or in an alloy after them. Their temperatures
  /// and rises are not set.
  std::vector<Reading>
  readings_at_walls(const Case &setup, const std::set<int> &layers, double cell_size);
} // namespace saiga
