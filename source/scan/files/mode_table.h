#pragma once

#include <saiga/scan/files/timed_rows.h>

#include "number_rows.h"

namespace saiga
{
  /// Reads the rows `mode x y z power parameter` of 3DThesis, AdditiveFOAM or adamantine. Mode 0 is
  /// a line to the point, and the parameter is its speed. Mode 1 is a dwell at the point, and the
  /// parameter is its duration.
  TimedRows
  read_mode_table(NumberRows         &rows,
                  const ForeignUnits &units,
                  const std::string  &format,
                  const Parameters   &parameters);
} // namespace saiga
