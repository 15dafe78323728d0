#pragma once

#include <saiga/scan/path.h>

namespace saiga
{
  /// Writes a @p path in the formats of the files that it came from, so that the same @p parameters
  /// read it again. It may differ from theirs in its powers, in moves that are cut into pieces, and
  /// by the @p added_pauses before its layers, in s. Gives the text of each file in `Scan/File`,
  /// or nothing unless one of them is in another program's format.
  std::vector<std::string>
  write_path_files(const Parameters          &parameters,
                   const Laser               &laser,
                   const ScanPath            &path,
                   const std::vector<double> &added_pauses);

  /// Whether two paths have the same moves and layers, but for the rounding of a file.
  bool
  is_same_path(const ScanPath &first, const ScanPath &second);
} // namespace saiga
