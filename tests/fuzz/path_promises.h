#pragma once

#include <saiga/scan/files/timed_rows.h>

#include <cmath>

#include "scan/files/plausibility.h"
#include "target.h"

namespace saiga
{
  /// Makes the path of the rows that were read, and checks what the solvers take for granted.
  inline void
  require_sound_path(std::vector<TimedRows> beams)
  {
    warn_of_implausible_rows(beams, {});
    drop_parking(beams, 1e-3);
    const ScanPath path = path_from_rows(beams);
    require(std::isfinite(path.duration), "the duration is finite");
    for (const Beam &beam : path.beams)
      {
        double time = 0;
        for (const Move &move : beam.moves)
          {
            require(time <= move.start && move.start <= move.end, "time does not run backwards");
            require(move.power >= 0 && std::isfinite(move.power),
                    "powers are finite and not negative");
            for (int d = 0; d < 3; ++d)
              require(std::isfinite(move.from[d]) && std::isfinite(move.to[d]),
                      "positions are finite");
            time = move.end;
          }
      }
  }
} // namespace saiga
