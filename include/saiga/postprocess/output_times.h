/// @file
/// Output at regular times.

#pragma once

#include <saiga/base/json.h>
#include <saiga/postprocess/scene.h>
#include <saiga/postprocess/temperature_field.h>

namespace saiga
{
  /// The times 0, Δt, 2Δt and so on, for a postprocessor that writes at a regular interval Δt. They
  /// need not fall on the ends of time steps: take() tells which lie in the present step, and hands
  /// each out once. All times are in seconds.
  class OutputTimes
  {
  public:
    /// A schedule without any times.
    OutputTimes() = default;

    /// Schedules the multiples of an interval.
    /// @param interval The time between outputs. With 0 there are none.
    /// @param end_time The time at which the run ends, for checking the limit.
    /// @param limit The most intervals that may fit into the run.
    /// @param place The parameter to blame for too many, from Parameters::place().
    /// @throws InputError if the limit is passed.
    OutputTimes(double interval, double end_time, double limit, const std::string &place);

    /// Some consecutive output times. They are computed when asked for, since a long step without
    /// the laser may hold millions.
    struct Due
    {
      double interval, ///< The time between outputs.
        first;         ///< The first of these times divided by the interval: a whole number.

      /// How many times there are, which may be 0.
      std::size_t count;

      /// The time number @p i, from 0 to count - 1.
      double
      operator[](const std::size_t i) const
      {
        return (first + double(i)) * interval;
      }
    };

    /// The times that were not handed out yet, up to the end of the step that @p field covers. Call
    /// it for every step. A time on the very end of a step belongs to the next one.
    Due
    take(const TemperatureField &field)
    {
      return take(field.start(), field.end(), field.is_last());
    }

    /// The times that were not handed out yet, up to the end of @p scene. Call it for every scene.
    /// A time on the very end of a scene belongs to the next one.
    Due
    take(const Scene &scene)
    {
      return take(scene.start, scene.end, scene.is_last);
    }

    /// The first output time that is not before @p time, or infinity if there are none. It suits
    /// Watcher::next_look().
    double
    first_from(double time) const;

    /// The interval and how far the times have been handed out, for Postprocessor::save().
    Json
    save() const
    {
      return {interval, next};
    }

    /// Goes on from the state @p saved, which save() returned. The saved interval replaces the
    /// present one.
    void
    restore(const Json &saved);

  private:
    Due
    take(double start, double end, bool is_last);

    double interval = 0, next = 0;
  };
} // namespace saiga
