#pragma once

#include <saiga/geometry/files/cli_file.h>
#include <saiga/scan/path.h>

namespace saiga
{
  /// What has become of the scan of a CLI file.
  struct ChangedScan
  {
    /// Its lit lines in their order, each as one move or in pieces, with new powers.
    const std::vector<Move>  &moves;
    const std::vector<Layer> &layers;

    /// In s, before each of the first layers.
    const std::vector<double> &added_pauses;

    /// What was added to the file's positions.
    Vec3 shift;

    /// The value of `Scan/File/Strokes`, and the power in W of a stroke that names none.
    std::string chosen;
    double      usual_power;
  };

  /// The text of an ASCII file with the @p layers of another, but with the powers and the pauses of
  /// a changed @p scan. What was not scanned stays as it is.
  std::string
  rewrite_cli(const std::vector<CliLayer> &layers, const ChangedScan &scan);
} // namespace saiga
