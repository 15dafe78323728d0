#pragma once

#include <saiga/scan/path.h>

#include <cmath>

#include "target.h"

namespace saiga
{
  /// What the solvers take for granted of a path that was read.
  inline void
  require_sound(const ScanPath &path)
  {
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
