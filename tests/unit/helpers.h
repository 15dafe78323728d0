#pragma once

#include <saiga/geometry/model.h>

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace saiga
{
  /// Seeded, so that a failure repeats.
  struct Dice
  {
    double
    real(const double from = 0, const double to = 1)
    {
      return std::uniform_real_distribution(from, to)(engine);
    }

    int
    whole(const int from, const int to)
    {
      return std::uniform_int_distribution(from, to)(engine);
    }

    Vec3
    point()
    {
      return {real(), real(), real()};
    }

    std::mt19937 engine{20251};
  };

  inline std::shared_ptr<const Part>
  part_of(const std::string &model)
  {
    Parameters parameters;
    declare_geometry_parameters(parameters);
    parameters.set("Geometry/Model", model);
    return std::make_shared<const Part>(make_part(parameters));
  }

  inline std::vector<double>
  random_numbers(const int n, Dice &dice)
  {
    std::vector<double> numbers(n);
    std::generate(numbers.begin(), numbers.end(), [&] { return dice.real(); });
    return numbers;
  }

} // namespace saiga
