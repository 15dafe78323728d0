#pragma once

#include <saiga/optimization/optimizer.h>
#include <saiga/optimization/survey.h>

namespace saiga
{
  /// What an optimization has done to a path. Its case is the optimized one.
  struct Outcome : PathProblem
  {
    /// Writes depths.csv, limits.csv, layers.csv and outlines.json to the @p directory. Returns the
    /// entry `optimization` of summary.json. Collective.
    Json
    write(const std::filesystem::path &directory) const;

    /// Each has an entry for each layer.
    const std::vector<LayerEffort> &efforts;
    const std::vector<LayerSurvey> &before, &after;
  };

  /// Tells the user the main figures of such an @p entry, and warns of what was not met.
  void
  tell_outcome(const Json &entry);
} // namespace saiga
