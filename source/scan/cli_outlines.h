#pragma once

#include <saiga/scan/cli_scan.h>

namespace saiga
{
  /// Adds the last edge to the outlines and holes that lack it, as the part has it too. Those that
  /// stop far from their start, or where another one goes on, stay open. Each kind gets a warning.
  void
  close_cli_outlines(CliJob &job);
} // namespace saiga
