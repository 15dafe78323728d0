#pragma once

#include <saiga/geometry/files/cli_file.h>

#include "raw_layer.h"

namespace saiga
{
  /// The layers of a CLI file just as it gives them, which read_cli() goes on to mend for the scan.
  /// Powers and speeds are passed over unless the caller @p needs_beam.
  std::vector<CliLayer>
  parse_cli(std::string bytes, const std::string &name, bool needs_beam);

  /// A layer reaches down to the one before it, and the first is as thick as the second.
  RawPart
  part_of_cli(std::vector<CliLayer> layers, const std::string &name);
} // namespace saiga
