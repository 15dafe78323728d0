#pragma once

#include <saiga/postprocess/watcher.h>

/// The readings that the built-in watchers expect to take. They serve the forecast alone, so their
/// numbers are rough, and no result depends on them.
namespace saiga
{
  /// Around each lit beam, at the multiples of an @p interval. Each time has these @p readings.
  std::vector<ExpectedReading>
  readings_of_pools(const Process &process, int layer, double interval, double readings);

  /// For a picture of the whole part, which is finest where the heat is young.
  void
  add_readings_of_field(const Process                &process,
                        int                           layer,
                        double                        time,
                        std::vector<ExpectedReading> &sample);
} // namespace saiga
