#pragma once

#include <saiga/analytic/near_pulses.h>
#include <saiga/analytic/platform.h>
#include <saiga/analytic/streak.h>
#include <saiga/scan/beam_profile.h>

namespace saiga
{
  /// T̃ of the beams as they really shine, without the ripple of the pulses, for a short span of
  /// time. It stands for the pulses from takeover() on. Older ones have merged into the same field.
  ///
  /// It is a quadrature over the times at which heat was released. The youngest heat is a Streak
  /// for each move, whose points follow the beam. Older heat has fixed points, which are pulses.
  class ContinuousBeam
  {
  public:
    /// For the times from @p start to @p end in a @p layer. It takes over no pulse of an earlier
    /// layer, and none that fired before @p since.
    ContinuousBeam(const PulseTrains &trains,
                   const Material    &material,
                   const Platform    &platform,
                   int                layer,
                   double             since,
                   double             start,
                   double             end);

    double
    takeover() const
    {
      return cut;
    }

    /// The fixed points that are felt in a @p region, without their images in the platform.
    std::vector<Pulse>
    pulses_near(const Box &region) const;

    /// @p fixed holds pulses_near() with their images, and any pulses from before the takeover.
    Sample
    at(const NearPulses &fixed, const Vec3 &point, double time, bool with_gradient) const;

  private:
    /// A move, and the heat of one second of it as a pulse at its start.
    struct Stroke
    {
      Move  move;
      Vec3  velocity;
      Pulse second;

      /// The heat of a @p duration, released at one @p time.
      Pulse
      pulse(const double time, const double duration) const
      {
        Pulse made    = second;
        made.time     = time;
        made.position = move.at(time);
        made.energy *= duration;
        return made;
      }
    };

    /// The field of one @p spot of a @p stroke at a point and a @p time, from the heat that was
    /// released after the time @p settled.
    Sample
    streak_of(const Stroke &stroke,
              const Spot   &spot,
              const Vec3   &point,
              double        time,
              double        settled) const;

    std::vector<Stroke>
    strokes_of(const PulseTrains &trains, double layer_start) const;
    double
    longest_piece(const Stroke &stroke) const;
    void
    add_fixed_points(const Stroke &stroke);

    Material material;
    Platform platform;
    double   start, end, cut;

    /// From the origin on, time is cut into equal pieces. The last one or two are left to streaks.
    double origin, piece;

    /// The heat from before the origin, the fixed points after it, and the moves after it.
    std::optional<PulseTree> older;
    std::vector<Pulse>       points;
    std::vector<Stroke>      strokes;
  };
} // namespace saiga
