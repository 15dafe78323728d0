#include <saiga/space/wall_survey.h>

#include <set>
#include <utility>

#include "geometry/polylines.h"

namespace saiga
{
  namespace
  {
    /// A spot is about as large as a cell, so more of them mean a mesh that no run could solve.
    constexpr std::size_t most_spots = 3'000'000;

    /// A spot stands for a piece of wall that is at most this share of its distance from the path.
    /// Cells are a share of that distance too, so it changes little within a piece.
    constexpr double spot_size_share = 0.4;

    struct SurfaceSampler
    {
      const std::function<double(const Vec3 &)>           distance_to_path;
      const std::function<void(const WallSurvey::Spot &)> add;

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

    /// Points of a stack's surface other than the top, a few to each of their distances from the
    /// path.
    void
    sample_stack(const Stack &stack, const SurfaceSampler &sampler)
    {
      // Cells grow with the depth. So one slab stands for those below it too, as long as together
      // they are thinner than this share of their depth.
      constexpr double merged_share_of_depth = 0.2;

      const std::vector<Slab> &slabs = stack.slabs();
      const Box               &box   = stack.bounding_box();
      const Outline            nothing;
      for (std::size_t past = slabs.size(); past > 0;)
        {
          const Slab &slab = slabs[--past];
          while (past > 0 && slab.top - slabs[past - 1].bottom <
                               merged_share_of_depth * (box.upper.z - slab.top))
            --past;
          const double bottom = slabs[past].bottom;
          for (const Loop &loop : slab.outline->loops())
            {
              double skipped = infinity;
              for (std::size_t i = 0; i < loop.size(); ++i)
                sampler.wall(
                  {loop[i].x, loop[i].y, bottom},
                  {loop[(i + 1) % loop.size()].x, loop[(i + 1) % loop.size()].y, slab.top},
                  skipped);
            }
          sampler.face(*slab.outline,
                       past > 0 ? *slabs[past - 1].outline : nothing,
                       {{box.lower.x, box.lower.y, bottom}, {box.upper.x, box.upper.y, bottom}});
        }
    }
  } // namespace

  WallSurvey::WallSurvey(const Part              &part,
                         const std::vector<Move> &moves,
                         const double             spot_radius,
                         const std::vector<Spot> &hot_spots)
    : floor(spot_radius)
    , ceiling(part.bounding_box().diameter())
  {
    // A long diagonal move has a large box, which every search would have to open. So moves are cut
    // into segments, this many for the part's diameter.
    constexpr double segments_per_diameter = 40;

    for (const Move &move : moves)
      for (int i = 0,
               n = 1 + int(std::min(segments_per_diameter,
                                    segments_per_diameter * norm(move.to - move.from) / ceiling));
           i < n;
           ++i)
        segments.push_back(
          {between(move.from, move.to, double(i) / n), between(move.from, move.to, (i + 1.) / n)});
    path_tree = tree_of(segments, [](const Segment &s) { return box_of({s.from, s.to}); });

    if (part.stack() != nullptr)
      sample_stack(*part.stack(),
                   {[&](const Vec3 &point) { return distance_to_path(point); },
                    [&](const Spot &spot) {
                      add(spot);
                    }});
    for (int patch = 0; patch < part.topology().n_patches() && part.stack() == nullptr; ++patch)
      for (int side = 0; side < 6; ++side)
        if (const SideKind kind = part.side_kind(patch, side);
            kind == SideKind::wall || kind == SideKind::bottom)
          for (Box span : part.shape(patch).spans({2, 2, 2}))
            if ((side % 2 == 0 ? span.lower : span.upper)[side / 2] == side % 2)
              {
                span.lower[side / 2] = span.upper[side / 2] = side % 2;
                sample(part.shape(patch), side, span);
              }

    wall_tree = tree_of(samples, &Spot::position);
    samples.insert(samples.end(), hot_spots.begin(), hot_spots.end());
    std::vector<Box>    boxes;
    std::vector<double> distances;
    for (const Spot &spot : samples)
      {
        boxes.push_back({spot.position, spot.position});
        distances.push_back(spot.distance);
      }
    image_tree = BoxTree(boxes, distances);
    typical    = median_distance();
  }

  void
  WallSurvey::sample(const NurbsVolume &shape, const int side, const Box &parameters)
  {
    const Block  block(shape, parameters);
    const double distance = distance_to_path(block.center);
    if (block.size() > spot_size_share * distance)
      for (const bool upper : {false, true})
        sample(shape, side, parameters.half(block.longest_direction(), upper));
    else
      add({block.center, norm(area_normal(block.edges, side)), distance});
  }

  void
  WallSurvey::add(const Spot &spot)
  {
    samples.push_back(spot);
    if (samples.size() > most_spots)
      refuse(
        "Scan",
        "the path runs so near so much wall that the mesh would have millions of cells. Scan less of the part, or check its unit and Laser/Spot radius.");
  }

  double
  WallSurvey::median_distance() const
  {
    // A median needs only a sample, and each segment in it costs a search.
    constexpr std::size_t most_sampled = 2000;

    std::set<int> nearest;
    for (std::size_t s = 0; s < segments.size(); s += 1 + segments.size() / most_sampled)
      {
        const Vec3 point = between(segments[s].from, segments[s].to, 0.5);
        nearest.insert(
          wall_tree
            .nearest({point, point}, [&](const int i) { return norm(samples[i].position - point); })
            .item);
      }
    std::vector<double> distances;
    distances.reserve(nearest.size());
    for (const int i : nearest)
      distances.push_back(samples[i].distance);
    std::sort(distances.begin(), distances.end());
    return distances.empty() ? ceiling : distances[distances.size() / 2];
  }

  double
  WallSurvey::distance_to_path(const Vec3 &point) const
  {
    const auto distance = [&](const int i) {
      return norm(point - nearest_on_segment(point, segments[i].from, segments[i].to));
    };
    return std::max(floor, path_tree.nearest({point, point}, distance, ceiling).distance);
  }

  double
  WallSurvey::distance_to_wall(const Vec3 &point) const
  {
    return std::max(
      floor,
      wall_tree
        .nearest({point, point}, [&](const int i) { return norm(samples[i].position - point); })
        .distance);
  }

  double
  WallSurvey::image_distance(const Block &block) const
  {
    return image_tree
      .nearest(
        block.box,
        [&](const int i) { return samples[i].distance + block.distance(samples[i].position); })
      .distance;
  }
} // namespace saiga
