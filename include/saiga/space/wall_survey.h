#pragma once

#include <saiga/geometry/part.h>
#include <saiga/scan/path.h>
#include <saiga/space/block.h>

namespace saiga
{
  /// How near the lit path of a layer comes to each place on the walls and the bottom. T̂ acts
  /// like a mirror image of the beam behind the wall, so these distances set its scales in space
  /// and time.
  class WallSurvey
  {
  public:
    struct Spot
    {
      Vec3   position;
      double area;
      /// See distance_to_path().
      double distance;
    };

    /// @p hot_spots are places of young heat that a new layer covers. They need cells like a wall
    /// at their `distance` from the path.
    WallSurvey(const Part              &part,
               const std::vector<Move> &moves,
               double                   spot_radius,
               const std::vector<Spot> &hot_spots = {});

    /// Points of the walls and the bottom, a few to each of their distances from the path.
    const std::vector<Spot> &
    spots() const
    {
      return samples;
    }

    /// Never below the spot radius, since the beam has a width, nor far above the part's size.
    double
    distance_to_path(const Vec3 &point) const;

    /// With the same floor.
    double
    distance_to_wall(const Vec3 &point) const;

    /// The shortest way from the path to a wall, and from there to the block.
    double
    image_distance(const Block &block) const;

    /// The median distance from the path of those walls that are nearest to some part of it.
    double
    typical_distance() const
    {
      return typical;
    }

  private:
    void
    sample(const NurbsVolume &shape, int side, const Box &parameters);
    void
    add(const Spot &spot);
    double
    median_distance() const;

    struct Segment
    {
      Vec3 from, to;
    };

    double               floor, ceiling, typical = 0;
    std::vector<Segment> segments;
    std::vector<Spot>    samples;
    BoxTree              path_tree, wall_tree, image_tree;
  };
} // namespace saiga
