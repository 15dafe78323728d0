#include "spacing.h"

#include <saiga/base/error.h>

namespace saiga
{
  void
  require_sensible_spacing(const Process &process, const double spacing, const std::string &place)
  {
    // A pool is several spot radii long, so more points than this in one radius make billions of
    // events.
    constexpr double most_points_per_radius = 50;
    // The grid's indices count from the origin and must fit an int. So the spacing is at least this
    // share of the furthest coordinate.
    constexpr double least_share = 1e-9;

    const Box &box = process.part->bounding_box();
    if (const double least = std::max(process.least_spot_radius() / most_points_per_radius,
                                      least_share * (norm(box.center()) + box.diameter()));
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
