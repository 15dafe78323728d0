#pragma once

#include <saiga/postprocess/watcher.h>

/// Samples of where the built-in watchers look, for the forecast.
namespace saiga
{
  /// Around each lit beam, at the multiples of an @p interval. Each time has these @p readings.
  std::vector<ExpectedReading>
  glances_at_pools(const Process &process, int layer, double interval, double readings);

  /// For a picture of the whole part, which is finest where the heat is young.
  void
  add_glances_at_field(const Process                &process,
                       int                           layer,
                       double                        time,
                       std::vector<ExpectedReading> &sample);
} // namespace saiga
