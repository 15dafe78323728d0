#pragma once

#include <saiga/scan/files/timed_rows.h>
#include <saiga/scan/laser.h>

#include <optional>

/// Warnings of powers and speeds that no powder bed machine uses. They mostly come from a wrong
/// unit.
namespace saiga
{
  /// A factor trims a power. One above this is more likely a power in W.
  constexpr double largest_usual_factor = 5;

  /// Where the values of a file come from, so that a warning can say what to check.
  struct ValueOrigins
  {
    std::string power_advice, speed_advice;
    /// The power in W that the file's factors multiply, if it has factors.
    std::optional<double> factor_base{};
    /// Whether the file gives speeds for its dark moves too.
    bool has_dark_speeds = false;
  };

  /// Gives at most one warning for the power and one for the speed, each with its line.
  void
  warn_of_implausible_rows(const std::vector<TimedRows> &beams, const ValueOrigins &origins);

  /// The same for `Laser/Power` and `Laser/Speed`.
  void
  warn_of_implausible_laser(const Laser &laser);
} // namespace saiga
