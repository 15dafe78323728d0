#include "spacing.h"

#include <saiga/base/error.h>

namespace saiga
{
  void
  require_sensible_spacing(const Process &process, const double spacing, const std::string &place)
  {
    const Box &box = process.part->bounding_box();
    if (const double least =
          std::max(process.least_spot_radius() / 50, 1e-9 * (norm(box.center()) + box.diameter()));
        spacing < least)
      refuse(
        place,
        "a spacing of {:g} m would put billions of points into the melt. The limit is {:g} m. Check the unit.",
        spacing,
        least);
  }

  double
  round_up(const double value)
  {
    const double power = std::pow(10., std::floor(std::log10(value)));
    for (const double factor : {1., 2., 5.})
      if (factor * power >= value * (1 - 1e-9))
        return factor * power;
    return 10 * power;
  }
} // namespace saiga
