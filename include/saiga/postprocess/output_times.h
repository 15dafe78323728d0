#pragma once

#include <saiga/base/json.h>
#include <saiga/postprocess/scene.h>

namespace saiga
{
  /// The multiples of an interval, each of which is handed out once.
  class OutputTimes
  {
  public:
    OutputTimes() = default;

    /// An @p interval of 0 gives no times. Refuses, at @p place, more than @p limit of them.
    OutputTimes(double interval, double end_time, double limit, const std::string &place);

    /// Consecutive multiples. A dark step may hold millions.
    struct Due
    {
      double      interval, first;
      std::size_t count;

      double
      operator[](const std::size_t i) const
      {
        return (first + double(i)) * interval;
      }
    };

    /// The times that fall in this step, or in this scene.
    Due
    take(const TemperatureField &field)
    {
      return take(StepScene(field));
    }

    Due
    take(const Scene &scene);

    /// The first multiple that is not before @p time, or infinity.
    double
    first_from(double time) const;

    Json
    save() const
    {
      return {interval, next};
    }

    void
    restore(const Json &saved);

  private:
    double interval = 0, next = 0;
  };
} // namespace saiga
