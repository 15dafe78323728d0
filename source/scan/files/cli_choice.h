#pragma once

#include <saiga/base/parameters.h>
#include <saiga/scan/files/cli_scan.h>

namespace saiga
{
  /// Aligns the layers of the @p jobs, keeps the layers and strokes that `Scan/File` chooses, and
  /// applies its unit of speed.
  void
  apply_cli_choices(std::vector<CliJob> &jobs, const Parameters &parameters);

  /// Whether a @p stroke is scanned, with this @p choice in `Scan/File/Strokes`.
  bool
  is_chosen(const CliStroke &stroke, const std::string &choice);
} // namespace saiga
