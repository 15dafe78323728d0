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
  };

  /// The text of an ASCII file with the @p layers of another, but with the powers and the pauses of
  /// a changed @p scan. What was not scanned stays as it is. @p chosen is the value of
  /// `Scan/File/Strokes`, and a stroke that names no power has the @p usual one, in W.
  std::string
  rewrite_cli(const std::vector<CliLayer> &layers,
              const ChangedScan           &scan,
              const std::string           &chosen,
              double                       usual);
} // namespace saiga
