#pragma once

#include <saiga/postprocess/process.h>

namespace saiga
{
  /// Refuses, at @p place, a grid that is finer than a fiftieth of the spot radius, or than its
  /// indices allow.
  void
  require_sensible_spacing(const Process &process, double spacing, const std::string &place);

  /// The least of 1, 2 or 5 times a power of ten that is not below @p value.
  double
  round_up(double value);
} // namespace saiga
