#pragma once

#include <saiga/windows/time_stepping/time_slab.h>

namespace saiga
{
  /// The first level whose error in a @p box is estimated to be below a @p tolerance, in K. The
  /// search goes down from a level that is known to be @p enough, if there is one. The estimate
  /// needs no solution.
  ///
  /// T̂ acts like a mirror image of each pulse behind the wall. A level errs on that image while it
  /// is sharper than the cells. It also smears a sharp load over a few cells, and a step or two
  /// into the past, where the true heat has not arrived.
  ///
  /// Where the properties vary, T̂ also holds a share of each pulse itself. That counts on the
  /// levels before the @p last_for_excess.
  int
  level_for(const TimeSlab     &slab,
            const SpaceTimeBox &box,
            double              tolerance,
            std::optional<int>  enough,
            int                 last_for_excess);
} // namespace saiga
