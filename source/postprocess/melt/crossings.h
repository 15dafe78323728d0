#pragma once

#include <saiga/postprocess/process.h>
#include <saiga/postprocess/scene.h>

namespace saiga
{
  /// Finds the times in a span at which points pass a temperature, under continuous beams.
  ///
  /// T̂ jumps a little, within its accuracy, where one window follows another. So a point passes
  /// only in the direction that its rate has.
  class CrossingSearch
  {
  public:
    CrossingSearch(const Process &process, double start, double end, double level);

    struct Crossing
    {
      double time;
      /// False for the way down of a point that only a jump had brought above the level.
      bool is_real = true;
    };

    /// In order, and up and down in turn. The first is downward if the point @p was_above when the
    /// last span ended.
    std::vector<Crossing>
    at(const Vec3 &point, Course &course, bool was_above) const;

  private:
    /// A place of a beam, and the speed at which its surroundings can change.
    struct Waypoint
    {
      double time;
      Vec3   position;
      double speed;
    };

    void
    add_waypoints(const std::vector<Move> &moves, double radius, double diffusivity);

    double                start, end, level;
    std::vector<Waypoint> waypoints;
  };
} // namespace saiga
