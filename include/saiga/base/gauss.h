#pragma once

#include <vector>

namespace saiga
{
  struct GaussPoint
  {
    double x, weight;
  };

  constexpr int most_gauss_points = 48;

  /// The Gauss-Legendre rule on [0, 1] with 1 to most_gauss_points points.
  const std::vector<GaussPoint> &
  gauss_rule(int n_points);

  /// The Gauss-Lobatto points on [0, 1], where FE_Q has its nodes.
  const std::vector<double> &
  lobatto_points(int n_points);
} // namespace saiga
