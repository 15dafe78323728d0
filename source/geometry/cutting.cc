#include <saiga/base/error.h>
#include <saiga/geometry/part.h>

#include "patch_checks.h"

namespace saiga
{
  namespace
  {
    /// The piece of a patch below @p z, if a surface of constant parameter @p direction is there.
    std::optional<Patch>
    below(Patch patch, const int direction, const double z, const double tolerance)
    {
      const NurbsVolume &shape  = patch.shape;
      const auto         height = [&](Vec3 u, const double w) {
        u[direction] = w;
        return shape.position(u).z;
      };
      const Vec3 middle{0.5, 0.5, 0.5};
      const bool rises = height(middle, 1) > height(middle, 0);
      double     low = 0, high = 1;
      for (int i = 1; i < std::numeric_limits<double>::digits; ++i) // down to the last digit
        ((height(middle, (low + high) / 2) < z) == rises ? low : high) = (low + high) / 2;
      // A cut a hair above a knot would leave a sliver of a span.
      for (const Breakpoint &knot : shape.knots(direction).breakpoints())
        if (std::abs(height(middle, knot.position) - z) <= tolerance)
          low = knot.position;

      for (const Vec3 &u : side_samples(shape, 2 * direction))
        if (std::abs(height(u, low) - z) > 2 * tolerance)
          return std::nullopt;
      (rises ? patch.window.upper : patch.window.lower)[direction] =
        patch.window.at(Vec3{low, low, low})[direction];
      patch.shape = shape.refined(
        direction, shape.knots(direction).restricted(rises ? 0 : low, rises ? low : 1));
      return patch;
    }
  } // namespace

  Part
  Part::up_to(const double z) const
  {
    // Relative to the part's size. A height this near to a knot is on it. Twice this is still
    // within `flatness`, so the cut counts as a flat top.
    constexpr double same_height_share = 4e-7;

    if (z >= top() - flatness * box.diameter())
      return *this;
    const double       tolerance = same_height_share * box.diameter();
    std::vector<Patch> kept;
    for (const Patch &patch : pieces)
      if (const Box extent = saiga::bounding_box(patch.shape); extent.upper.z <= z + tolerance)
        kept.push_back(patch);
      else if (extent.lower.z < z - tolerance)
        {
          std::optional<Patch> piece;
          for (int d = 2; d >= 0 && !piece; --d)
            piece = below(patch, d, z, tolerance);
          if (!piece)
            refuse(
              patch.origin,
              "the patch cannot be cut at the height z = {:g} m, since none of its parameters is constant in that plane. Parametrize it so that z depends on one parameter alone, or give the part as slices.",
              z);
          kept.push_back(*piece);
        }
    Part lower(std::move(kept), true);
    if (slices)
      lower.trim(slices->up_to(z));
    return lower;
  }
} // namespace saiga
