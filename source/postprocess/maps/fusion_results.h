#pragma once

#include <saiga/fusion/tally.h>
#include <saiga/postprocess/result_table.h>

#include "fusion_voxels.h"

namespace saiga
{
  /// The files of the fusion map: fusion.vtu, fusion_layers.csv, and if it is wanted, fusion.csv.
  /// All calls are collective.
  class FusionResults
  {
  public:
    /// Opens them, for squares of a @p spacing, and goes on from what was @p saved, if anything.
    FusionResults(const Process &process, double spacing, bool has_table, const Json &saved);

    void
    add(const LayerMapper::Plan &plan, const std::vector<Square> &squares);

    Json
    save();

    /// Closes the files, and adds the entry `fusion` to a @p summary.
    void
    finish(Json &summary);

    Tally        tally;
    FusionVoxels voxels;

  private:
    const Process &process;
    double         spacing;
    bool           has_table;
    ResultTable    layers, table;
  };
} // namespace saiga
