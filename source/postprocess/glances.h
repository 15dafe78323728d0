#pragma once

#include "expected_readings.h"

namespace saiga
{
  /// The name by which snapshots.cc calls add_readings_of_field().
  inline constexpr auto &add_glances_at_field = add_readings_of_field;
} // namespace saiga
