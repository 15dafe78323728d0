#pragma once

#include <saiga/base/parameters.h>
#include <saiga/scan/files/timed_rows.h>

#include <cmath>

#include "target.h"

namespace saiga
{
  /// What the readers of scan files ask for.
  inline Parameters
  scan_parameters()
  {
    Parameters parameters;
    for (const auto &[path, value] : {std::pair("Scan/File/Format", "automatic"),
                                      {"Scan/File/Length unit", "automatic"},
                                      {"Scan/File/Speed unit", "automatic"},
                                      {"Scan/File/Strokes", "all"}})
      parameters.declare({path, Parameters::Kind::text, value, "", ""});
    for (const auto &[path, value] : {std::pair("Scan/Jumps/Speed", 5.),
                                      {"Scan/Jumps/Delay", 1e-4},
                                      {"Scan/Layers/Recoat time", 10},
                                      {"Scan/File/Exposure time", 1e-5}})
      parameters.declare_number(path, value, "", {}, "");
    parameters.declare_integer("Scan/File/First layer", 1, {-1, 1}, "");
    parameters.declare_integer("Scan/File/Last layer", -1, {-1, 1}, "");
    parameters.declare_flag("Scan/File/Check row count", true, "");
    return parameters;
  }

  /// Makes the path of the rows that were read, and checks what the solvers take for granted.
  inline void
  require_sound_path(std::vector<TimedRows> beams)
  {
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
