#pragma once

#include <saiga/postprocess/process.h>

namespace saiga
{
  /// Splits a finished solidification.csv, on a grid of this @p spacing, into the folder `exaca`: a
  /// file for each layer that melted something, with a clock that starts with the layer's light,
  /// and settings.json with the entries of ExaCA's input that go with them.
  void
  write_exaca_files(const Process &process, const Parameters &parameters, double spacing);

  /// Removes those files from the @p directory of a run, and no others.
  void
  remove_exaca_files(const std::filesystem::path &directory);
} // namespace saiga
