#include <saiga/base/gauss.h>

#include <deal.II/base/quadrature_lib.h>

namespace saiga
{
  const std::vector<GaussPoint> &
  gauss_rule(const int n_points)
  {
    static const auto rules = [] {
      std::vector<std::vector<GaussPoint>> all(most_gauss_points + 1);
      for (int n = 1; n <= most_gauss_points; ++n)
        {
          const dealii::QGauss<1> rule(n);
          for (int q = 0; q < n; ++q)
            all[n].push_back({rule.point(q)[0], rule.weight(q)});
        }
      return all;
    }();
    return rules.at(n_points);
  }

  const std::vector<double> &
  lobatto_points(const int n_points)
  {
    static const auto rules = [] {
      std::vector<std::vector<double>> all(17);
      for (std::size_t n = 2; n < all.size(); ++n)
        {
          const dealii::QGaussLobatto<1> rule(n);
          for (const auto &point : rule.get_points())
            all[n].push_back(point[0]);
        }
      return all;
    }();
    return rules.at(n_points);
  }
} // namespace saiga
