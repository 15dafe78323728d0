#pragma once

#include <saiga/optimization/outcome.h>
#include <saiga/postprocess/result_table.h>

namespace saiga
{
  /// depths.csv, with a row for each segment, and limits.csv, with one for each run of segments
  /// that the range of powers keeps from the target. All calls are collective.
  class PlaceTables
  {
  public:
    /// Starts both in a @p directory. The @p outcome must outlive us.
    PlaceTables(const Outcome &outcome, const std::filesystem::path &directory);

    /// Writes the rows of a @p layer. Returns the length of its limited runs, in m.
    double
    add(int layer);

    /// Writes all to the disk, and returns the number of limited runs.
    std::size_t
    finish();

  private:
    /// The same for one @p sweep, whose samples start at the layer's @p first.
    double
    add(int layer, const Sweep &sweep, std::size_t first);

    const Outcome &outcome;
    ResultTable    depths, limits;
    std::size_t    n_runs = 0;
  };
} // namespace saiga
