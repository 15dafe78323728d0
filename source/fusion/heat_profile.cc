#include "heat_profile.h"

namespace saiga
{
  namespace
  {
    constexpr float rounding = 1e-4F;
  }

  bool
  HeatProfile::is_metal(const int cell) const
  {
    return cell < level.n_free && level.faces[cell] < (1 - rounding) * shape.thickness;
  }

  float
  HeatProfile::heat_of(const float enthalpy) const
  {
    return share_of_enthalpy * enthalpy +
           (1 - share_of_enthalpy) * (law.rise(enthalpy) - law.rise(0));
  }

  HeatProfile::Fall
  HeatProfile::fall_to(const int cell) const
  {
    const float above = heat_of(enthalpies[cell - 1]), below = heat_of(enthalpies[cell]),
                next = is_metal(cell + 1) ? heat_of(enthalpies[cell + 1]) : 0,
                by   = std::max(above - below, rounding * law.liquidus);
    return {above, by, std::clamp((below - next) / by, 0.05F, 0.9F)};
  }

  float
  HeatProfile::melted_depth() const
  {
    int cell = 0;
    while (is_metal(cell) && enthalpies[cell] >= law.liquidus)
      ++cell;
    if (cell == 0)
      return 0;
    if (!is_metal(cell) && level.centers[cell] > (1 + rounding) * shape.thickness)
      return shape.thickness;

    const auto [from, by, ratio] = fall_to(cell);
    const float fallen           = std::min((from - heat_of(law.liquidus)) / by, 1.F),
                share            = std::log(1 - (1 - ratio) * fallen) / std::log(ratio);
    return std::min(
      float(level.centers[cell - 1] + share * (level.centers[cell] - level.centers[cell - 1])),
      shape.thickness);
  }

  float
  HeatProfile::melting_share(const double depth) const
  {
    int cell = 1;
    while (is_metal(cell) && level.centers[cell] < depth)
      ++cell;

    // The heat is even above an underside.
    float heat = heat_of(enthalpies[cell - 1]);
    if (is_metal(cell))
      {
        const auto [from, by, ratio] = fall_to(cell);
        const double share           = std::max(
          (depth - level.centers[cell - 1]) / (level.centers[cell] - level.centers[cell - 1]), 0.);
        heat = from - by * (1 - std::pow(ratio, float(share))) / (1 - ratio);
      }
    return heat / heat_of(law.liquidus);
  }
} // namespace saiga
