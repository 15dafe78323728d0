#pragma once

#include <saiga/postprocess/process.h>

namespace saiga
{
  /// The places and times of events are rounded to picometres and picoseconds, which is below any
  /// use of them.
  constexpr double parts_per_unit = 1e12;

  /// A @p value that is rounded so. Its shortest form has none of the noise of a subtraction, and
  /// is far quicker to print than a fixed precision.
  inline double
  tidy(const double value)
  {
    return std::round(value * parts_per_unit) / parts_per_unit + 0.;
  }

  /// Splits a finished solidification.csv, on a grid of this @p spacing, into the folder `exaca`: a
  /// file for each layer that melted something, with a clock that starts with the layer's light,
  /// and settings.json with the entries of ExaCA's input that go with them.
  void
  write_exaca_files(const Process &process, const Parameters &parameters, double spacing);

} // namespace saiga
