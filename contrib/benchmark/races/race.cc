#include "race.h"

#include <saiga/base/json.h>
#include <saiga/base/ranks.h>

#include <cmath>
#include <ctime>
#include <iostream>
#include <random>

namespace saiga::benchmark
{
  namespace
  {
    /// In seconds. A round repeats its work for about this long, which is far above the cost of
    /// reading the clock, and short enough for some rounds to pass undisturbed on a busy machine.
    constexpr double round_length = 0.01;

    double
    thread_seconds()
    {
      timespec now{};
      clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
      return double(now.tv_sec) + 1e-9 * double(now.tv_nsec);
    }

    double
    dot(const std::vector<double> &a, const std::vector<double> &b)
    {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
    }
  } // namespace

  void
  race(const std::string &task, const std::vector<Entrant> &entrants, const int rounds)
  {
    std::vector<double> least(entrants.size(), HUGE_VAL);
    for (int round = 0; round < rounds; ++round)
      for (std::size_t i = 0; i < entrants.size(); ++i)
        {
          const int    repeats = 1 + int(round_length / least[i]);
          const double start   = thread_seconds();
          for (int n = 0; n < repeats; ++n)
            entrants[i].work();
          least[i] = std::min(least[i], ranks::max(thread_seconds() - start) / repeats);
        }

    Json results;
    for (std::size_t i = 0; i < entrants.size(); ++i)
      {
        results.push_back({{"name", entrants[i].name}, {"seconds", least[i]}});
        if (entrants[i].error)
          results.back()["error"] = entrants[i].error();
      }
    if (ranks::is_first())
      std::cout << Json{{"task", task}, {"entrants", results}} << std::endl;
  }

  std::vector<double>
  random_vector(const std::size_t size)
  {
    std::mt19937                          engine(1);
    std::uniform_real_distribution<float> dice(-1, 1);
    std::vector<double>                   numbers(size);
    std::generate(numbers.begin(), numbers.end(), [&] { return dice(engine); });
    return numbers;
  }

  double
  relative_error(const std::vector<double> &found, const std::vector<double> &exact)
  {
    std::vector<double> error(exact.size());
    std::transform(exact.begin(), exact.end(), found.begin(), error.begin(), std::minus());
    return std::sqrt(dot(error, error) / dot(exact, exact));
  }

  Problem::Problem(const Matrices &matrices, const double weight)
    : matrices(matrices)
    , values(matrices.mass)
    , solution(random_vector(matrices.size()))
  {
    for (std::size_t at = 0; at < values.size(); ++at)
      values[at] += weight * matrices.stiffness[at];
    load = matrices.times(values, solution);
    ranks::sum(load);
  }

  double
  Problem::error(std::vector<double> found) const
  {
    found.resize(solution.size());
    std::transform(found.begin(), found.end(), solution.begin(), found.begin(), std::minus());
    return std::sqrt(ranks::sum(dot(found, matrices.times(values, found))) / dot(solution, load));
  }
} // namespace saiga::benchmark
