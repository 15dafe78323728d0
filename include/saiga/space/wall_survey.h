/// @file
/// The distances between the scan path and the walls.

#pragma once

#include <saiga/geometry/part.h>
#include <saiga/scan/path.h>
#include <saiga/space/block.h>

namespace saiga
{
  /// Measures how near the lit path of a layer comes to each place on the walls and the bottom of a
  /// part. The correction T̂, which is solved for on a mesh, acts like a mirror image of the beam
  /// behind the wall. So these distances decide the sizes of the cells and of the time steps. All
  /// lengths are in metres.
  class WallSurvey
  {
  public:
    /// A sample point on a wall or on the bottom.
    struct Spot
    {
      /// Where the point is.
      Vec3 position;

      /// The area of the surface that it stands for, in m².
      double area;

      /// Its distance from the path, as distance_to_path() gives it.
      double distance;
    };

    /// Samples the walls and the bottom.
    /// @param part The solid, as far as it is built. It need not outlive the survey.
    /// @param moves The moves of all lasers on its top layer.
    /// @param spot_radius The radius of the beam, below which no distance falls.
    /// @param hot_spots Other places where T̂ is sharp, such as recent heat under a new layer. They
    /// are added to the
    ///   spots, and so get cells like a wall at their Spot::distance from the path.
    /// @throws InputError if so much wall is so near the path that it takes millions of spots.
    WallSurvey(const Part              &part,
               const std::vector<Move> &moves,
               double                   spot_radius,
               const std::vector<Spot> &hot_spots = {});

    /// The sample points, followed by the hot spots given. Their spacing is a fraction of their
    /// distance from the path, so they are dense only where the beam comes near.
    const std::vector<Spot> &
    spots() const
    {
      return samples;
    }

    /// The distance from @p point to the nearest move. It is capped at the diameter of the part,
    /// and is never below the spot radius, since the beam has a width.
    double
    distance_to_path(const Vec3 &point) const;

    /// The distance from @p point to the nearest spot on the surface, and at least the spot radius.
    double
    distance_to_wall(const Vec3 &point) const;

    /// The length of the shortest way from the path to one of the spots(), and from there on to
    /// @p block. It is about the block's distance from the beam's mirror image, and so the length
    /// over which T̂ varies there.
    double
    image_distance(const Block &block) const;

    /// How far from the walls the path usually runs: the median Spot::distance of those spots that
    /// are the nearest one to some piece of the path.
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
