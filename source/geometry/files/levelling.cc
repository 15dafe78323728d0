#include <saiga/base/logging.h>

#include <fmt/core.h>

#include "geometry/patch_checks.h"

namespace saiga
{
  namespace
  {
    /// The heights of the control points of one side.
    std::vector<double>
    heights_of(const NurbsVolume &shape, const int side)
    {
      std::size_t stride = 1;
      for (int d = 0; d < side / 2; ++d)
        stride *= shape.knots(d).n_functions();
      const std::size_t   count = shape.knots(side / 2).n_functions();
      std::vector<double> heights;
      for (std::size_t p = 0; p < shape.control_points().size(); ++p)
        if (p / stride % count == (side % 2 == 0 ? 0 : count - 1))
          heights.push_back(shape.control_points()[p].position.z);
      return heights;
    }

    void
    level(std::vector<Patch> &patches, const Box &box, const bool is_top)
    {
      // A side that is uneven by this share of the part's size, or by this many metres, was meant
      // to be flat and only rounded by its file. But levelling must take no noticeable share of the
      // height.
      constexpr double share_of_size = 1e-4, least_tolerance = 5e-6, most_share_of_height = 0.01;

      const double tolerance = std::min(std::max(share_of_size * box.diameter(), least_tolerance),
                                        most_share_of_height * box.size().z),
                   extreme   = is_top ? box.upper.z : box.lower.z;
      std::vector<double> heights;
      const Patch        *first = nullptr;
      for (const Patch &patch : patches)
        for (int side = 0; side < 6; ++side)
          if (const std::vector<double> own = heights_of(patch.shape, side);
              std::all_of(own.begin(), own.end(), [&](const double z) {
                return std::abs(z - extreme) <= tolerance;
              }))
            {
              heights.insert(heights.end(), own.begin(), own.end());
              first = first != nullptr ? first : &patch;
            }
      std::sort(heights.begin(), heights.end());
      if (first == nullptr || heights.back() - heights.front() <= flatness * box.diameter())
        return;

      const double median = heights[heights.size() / 2];
      logging::warn(
        fmt::format("{}: the {} is uneven by {:.2g} m, and was taken as flat at z = {:g} m.",
                    first->origin,
                    is_top ? "top" : "bottom",
                    heights.back() - heights.front(),
                    median));
      for (Patch &patch : patches)
        {
          std::vector<ControlPoint> net = patch.shape.control_points();
          for (ControlPoint &point : net)
            if (point.position.z >= heights.front() && point.position.z <= heights.back())
              point.position.z = median;
          patch.shape = NurbsVolume(
            {patch.shape.knots(0), patch.shape.knots(1), patch.shape.knots(2)}, std::move(net));
        }
    }
  } // namespace

  void
  level_top_and_bottom(std::vector<Patch> &patches)
  {
    Box box;
    for (const Patch &patch : patches)
      for (const ControlPoint &point : patch.shape.control_points())
        box.add(point.position);
    for (const bool is_top : {false, true})
      level(patches, box, is_top);
  }
} // namespace saiga
