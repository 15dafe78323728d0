#pragma once

#include <saiga/optimization/survey.h>

namespace saiga
{
  /// How the depths that have the full target are spread.
  class Spread
  {
  public:
    void
    add(const std::vector<DepthSample> &samples)
    {
      for (const DepthSample &sample : samples)
        if (sample.kind == Gauge::Kind::full)
          {
            depths.push_back(sample.depth);
            errors.push_back(std::abs(sample.depth / sample.target - 1));
          }
    }

    /// The depth below which a @p share of them lie, or NaN if there are none.
    double
    depth(const double share)
    {
      return quantile(depths, share);
    }

    /// The share of the target within which nine tenths of them lie.
    double
    error()
    {
      return quantile(errors, 0.9);
    }

    Json
    summary()
    {
      return {{"least_m", depth(0)},
              {"percentile_5_m", depth(0.05)},
              {"median_m", depth(0.5)},
              {"percentile_95_m", depth(0.95)},
              {"most_m", depth(1)},
              {"nine_tenths_within", error()}};
    }

  private:
    static double
    quantile(std::vector<float> &values, const double share)
    {
      if (values.empty())
        return std::numeric_limits<double>::quiet_NaN();
      const auto at = values.begin() + std::lround(share * double(values.size() - 1));
      std::nth_element(values.begin(), at, values.end());
      return *at;
    }

    std::vector<float> depths, errors;
  };
} // namespace saiga
