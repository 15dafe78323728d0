#pragma once

#include <vector>

namespace saiga
{
  /// A quadrature point in [0, 1], and its weight.
  struct GaussPoint
  {
    double x, weight;
  };

  /// The most points that gauss_rule() offers.
  constexpr int most_gauss_points = 48;

  /// The Gauss-Legendre rule on [0, 1] with 1 to most_gauss_points points.
  const std::vector<GaussPoint> &
  gauss_rule(int n_points);

  /// The 2 to 16 Gauss-Lobatto points on [0, 1], where FE_Q has its nodes.
  const std::vector<double> &
  lobatto_points(int n_points);
} // namespace saiga
