#pragma once

#include <saiga/simulation/case.h>

namespace saiga
{
  /// Calls `visit(time, probe, temperature)` for the rows in the first @p size bytes of probes.csv.
  void
  read_probe_rows(const Case                                             &setup,
                  double                                                  size,
                  const std::function<void(double, std::size_t, double)> &visit);

  /// Throws an InputError unless the rows that probes.csv had at the checkpoint with this @p state,
  /// up to its @p time in s, are at the times that `Output/Probe times` asks for now.
  void
  require_same_probe_times(const Case &setup, const Json &state, double time);
} // namespace saiga
