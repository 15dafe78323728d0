#include <saiga/space/wall_survey.h>

#include <set>

#include "geometry/polylines.h"
#include "stack_spots.h"

namespace saiga
{
  namespace
  {
    /// A spot is about as large as a cell, so more of them mean a mesh that no run could solve.
    constexpr std::size_t most_spots = 3'000'000;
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
      sample_stack(
        *part.stack(),
        [&](const Vec3 &point) { return distance_to_path(point); },
        [&](const Spot &spot) { add(spot); });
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
