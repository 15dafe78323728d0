#pragma once

#include <saiga/analytic/near_pulses.h>
#include <saiga/analytic/platform.h>
#include <saiga/analytic/streak.h>
#include <saiga/scan/beam_profile.h>

namespace saiga
{
  /// T̃ of the beams as they really shine, without the ripple of pulses, for a span of time. It
  /// stands for the heat from a Takeover on. Older pulses have merged into the same field.
  ///
  /// It is a quadrature over the times at which heat was released. The youngest heat is a Streak
  /// for each move, whose points follow the beam. Older heat has fixed points, which are pulses.
  class ContinuousBeam
  {
  public:
    /// Where the pulses end, and the continuous beams begin.
    struct Takeover
    {
      /// The pulses that fire from then on are replaced.
      double time;

      /// For each beam, the time from which on they stand for its heat. If it is empty, that time.
      std::vector<double> by_beam{};

      /// Early enough for the times from @p start on, in a @p layer. It takes no pulse of an
      /// earlier layer, and none that fired before @p since. Cooling rates need more heat taken
      /// over than temperatures do, and so do @p trains that are no continuous beam's.
      static Takeover
      before(double start, const PulseTrains &trains, int layer, double since, bool for_rates);
    };

    /// What stands for the youngest heat. Pulses do so for one time only.
    enum class Youngest
    {
      streaks,
      pulses
    };

    /// For the times from @p start to @p end. See PulseTree for @p merge_length.
    ContinuousBeam(const PulseTrains &trains,
                   const Material    &material,
                   const Platform    &platform,
                   const Takeover    &takeover,
                   double             start,
                   double             end,
                   double             merge_length = 1,
                   Youngest           youngest     = Youngest::streaks);

    /// Few pulses with the field in a half-space, from @p end on, of what the beams release from
    /// @p start to @p end. They are by beam, then by time.
    static std::vector<Pulse>
    released(const PulseTrains &trains, const Material &material, double start, double end);

    /// The fixed points that are felt in a @p region, without their images in the platform.
    std::vector<Pulse>
    pulses_near(const Box &region) const;

    /// @p fixed holds pulses_near() with their images, and any pulses from before the takeover.
    Sample
    at(const NearPulses &fixed, const Vec3 &point, double time, bool with_gradient) const;

    /// The time of the Takeover.
    const double cut;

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

    double
    longest_piece(const Stroke &stroke) const;

    /// Up to when the heat has fixed points at a @p time.
    double
    settled_at(double time) const;

    /// Both append what stands for the heat of a @p stroke between two times.
    void
    append_train(const Stroke &stroke, double from, double to, std::vector<PulseTrain> &all) const;
    void
    append_points(const Stroke &stroke, double from, double to, std::vector<Pulse> &all) const;

    Material material;
    Platform platform;
    double   start, end, merge_length;

    /// From the origin on, time is cut into equal pieces. The last one or two are left to streaks.
    double origin, piece;

    /// The heat from before the origin, and the moves after it.
    std::optional<PulseTree> older;
    std::vector<Stroke>      strokes;
  };
} // namespace saiga
