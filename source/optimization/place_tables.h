#pragma once

#include <saiga/optimization/outcome.h>

namespace saiga
{
  /// The runs of segments that the range of powers keeps from the target.
  struct LimitedPlaces
  {
    std::size_t count = 0;

    /// In m, for each layer.
    std::vector<double> lengths;
  };

  /// Writes depths.csv, with a row for each segment, and limits.csv, with one for each such run, to
  /// a @p directory. Collective.
  LimitedPlaces
  write_place_tables(const Outcome &outcome, const std::filesystem::path &directory);
} // namespace saiga
