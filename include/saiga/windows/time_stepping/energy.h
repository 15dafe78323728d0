#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace saiga
{
  /// In J. T̃ is integrated over the part and through its surface on its own, so the balance is
  /// a check of the loads, the merging, the images and the spill.
  struct Energy
  {
    double absorbed = 0, spilled = 0, stored = 0, to_platform = 0;

    /// What the Conditions bring: the heat at time 0 and that of new layers, fluxes and the source.
    double added = 0;

    /// What the surroundings take through the walls and the top.
    double lost = 0;

    /// What is unaccounted for, as a share of the absorbed energy, or of the largest term if the
    /// Conditions move more heat than the laser. Their gains and losses may cancel in every term,
    /// so their @p gross_heat counts as one too.
    double
    imbalance(const double gross_heat) const
    {
      const double largest = std::max({absorbed,
                                       gross_heat,
                                       std::abs(added),
                                       std::abs(stored),
                                       std::abs(to_platform),
                                       std::abs(lost)});
      return largest > 0 ? (absorbed + added - spilled - stored - to_platform - lost) / largest : 0;
    }
  };

  /// The sums over some steps, without the stored heat.
  struct Account : Energy
  {
    std::int64_t pulses = 0, steps = 0;
  };
} // namespace saiga
