#include "brief_events.h"

#include <set>

#include "base/evenly_spread.h"

namespace saiga
{
  namespace
  {
    /// The search steps on by this share of the time that has passed. So what it finds does not
    /// depend on when the run ends.
    constexpr double share_of_time = 1e-4;

    constexpr std::size_t most_points = 8;

    /// The sums and differences of an expression's numbers are tried if it has at most so many.
    constexpr std::size_t most_combined = 32;

    /// Follows a series of values, and tells where it has turned round.
    class Turns
    {
    public:
      void
      add(const double time, const double value, std::set<double> &times)
      {
        constexpr double rounding = 1e-9;

        const double change = value - extreme;
        if (std::abs(change) <= rounding * (size = std::max(size, std::abs(value))))
          return;
        if (change * std::exchange(direction, change) < 0)
          times.insert(extreme_time);
        extreme      = value;
        extreme_time = time;
      }

    private:
      double extreme = 0, extreme_time = 0, direction = 0, size = 0;
    };

    /// An event that is written with t > a and t < b, t < a + b or t - a lies at or between these.
    std::set<double>
    named_times(const std::vector<double> &numbers, const double end, const double shortest)
    {
      std::set<double> named(numbers.begin(), numbers.end());
      if (numbers.size() <= most_combined)
        for (const double a : numbers)
          for (const double b : numbers)
            named.insert({a + b, a - b});

      std::set<double> times;
      double           before = 0;
      for (const double time : named)
        if (time > 0 && before < end)
          {
            const double next = std::min(time, end);
            times.insert({(before + next) / 2, std::min(before + shortest, next), next});
            before = next;
          }
      times.insert(std::min(before + shortest, end));
      return times;
    }
  } // namespace

  std::vector<double>
  brief_events(const DataFunction      &function,
               const std::vector<Vec3> &points,
               const double             end,
               const double             shortest)
  {
    std::set<double> times = named_times(function.dependence.numbers, end, shortest);

    const std::vector<Vec3> few = evenly_spread(points, most_points);
    std::vector<Turns>      series(few.size() * function.n_components());
    for (double time = 0; time < end;)
      {
        const std::vector<double> values = function.values(few, time);
        for (std::size_t i = 0; i < series.size(); ++i)
          series[i].add(time, values[i], times);
        time += std::max(shortest, share_of_time * time);
      }
    return {times.begin(), times.end()};
  }
} // namespace saiga
