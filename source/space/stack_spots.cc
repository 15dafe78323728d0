#include "stack_spots.h"

#include <utility>

namespace saiga
{
  namespace
  {
    struct SurfaceSampler
    {
      const std::function<double(const Vec3 &)>           &distance_to_path;
      const std::function<void(const WallSurvey::Spot &)> &add;

      /// An upright wall between two opposite corners. One that is short beside its distance only
      /// adds to @p skipped, until enough has gone by.
      void
      wall(const Vec3 &from, const Vec3 &to, double &skipped) const
      {
        // A curved outline has many short walls. They get one spot for each stretch of this share
        // of their distance.
        constexpr double least_spot_spacing = 0.15;

        const Vec3   middle   = between(from, to, 0.5);
        const double distance = distance_to_path(middle),
                     length = std::hypot(to.x - from.x, to.y - from.y), height = to.z - from.z;
        if (std::max(length, height) <= spot_size_share * distance)
          {
            if ((skipped += length) > least_spot_spacing * distance)
              add({middle,
                   std::min(std::exchange(skipped, 0), spot_size_share * distance) * height,
                   distance});
          }
        else if (length > height)
          {
            wall(from, {middle.x, middle.y, to.z}, skipped);
            wall({middle.x, middle.y, from.z}, to, skipped);
          }
        else
          {
            double below = infinity;
            wall(from, {to.x, to.y, middle.z}, below);
            wall({from.x, from.y, middle.z}, to, skipped);
          }
      }

      /// Where just one of two outlines covers a flat box.
      void
      face(const Outline &upper, const Outline &lower, const Box &box) const
      {
        const Vec3 middle = box.center(), size = box.size();
        const bool is_surface = upper.contains(middle) != lower.contains(middle);
        if (!is_surface && !upper.may_cross(box) && !lower.may_cross(box))
          return;
        const double distance = distance_to_path(middle);
        if (std::max(size.x, size.y) > spot_size_share * distance)
          for (const bool second : {false, true})
            face(upper, lower, box.half(size.x > size.y ? 0 : 1, second));
        else if (is_surface)
          add({middle, size.x * size.y, distance});
      }
    };
  } // namespace

  void
  sample_stack(const Stack                                         &stack,
               const std::function<double(const Vec3 &)>           &distance_to_path,
               const std::function<void(const WallSurvey::Spot &)> &add)
  {
    // Cells grow with the depth. So one slab stands for those below it too, as long as together
    // they are thinner than this share of their depth.
    constexpr double merged_share_of_depth = 0.2;

    const SurfaceSampler     sampler{distance_to_path, add};
    const std::vector<Slab> &slabs = stack.slabs();
    const Box               &box   = stack.bounding_box();
    const Outline            nothing;
    for (std::size_t past = slabs.size(); past > 0;)
      {
        const Slab &slab = slabs[--past];
        while (past > 0 &&
               slab.top - slabs[past - 1].bottom < merged_share_of_depth * (box.upper.z - slab.top))
          --past;
        const double bottom = slabs[past].bottom;
        for (const Loop &loop : slab.outline->loops())
          {
            double skipped = infinity;
            for (std::size_t i = 0; i < loop.size(); ++i)
              sampler.wall({loop[i].x, loop[i].y, bottom},
                           {loop[(i + 1) % loop.size()].x, loop[(i + 1) % loop.size()].y, slab.top},
                           skipped);
          }
        sampler.face(*slab.outline,
                     past > 0 ? *slabs[past - 1].outline : nothing,
                     {{box.lower.x, box.lower.y, bottom}, {box.upper.x, box.upper.y, bottom}});
      }
  }
} // namespace saiga
