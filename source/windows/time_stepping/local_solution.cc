#include <saiga/windows/time_stepping/local_solution.h>

namespace saiga
{
  LocalSolution::Means
  LocalSolution::means_at(const CellPoint &point) const
  {
    const Element element = layout().element(point.cell);
    NodeValues    weights;
    element.values(point.unit, weights);
    const int *const nodes = layout().nodes(point.cell);

    Means sum{};
    for (int a = 0, n = element.n_nodes(); a < n; ++a)
      {
        const float *const row    = means[nodes[a]];
        const auto         weight = float(weights[a]);
        for (std::size_t step = 0; step < sum.size(); ++step)
          sum[step] += weight * row[step];
      }
    return sum;
  }

  std::pair<double, double>
  LocalSolution::at(const float *const of, const double time) const
  {
    const double steps  = (time - shown.start) / shown.length;
    const int    middle = std::clamp(int(steps), 1, shown.count - 2);
    const double x = steps - middle - 0.5, slope = (double(of[middle + 1]) - of[middle - 1]) / 2,
                 bend = double(of[middle + 1]) - 2. * of[middle] + of[middle - 1];
    return {of[middle] + slope * x + bend * (x * x / 2 - 1. / 24),
            (slope + bend * x) / shown.length};
  }

  double
  LocalSolution::ringing(const Means &of, const double start, const double end) const
  {
    if (shown.count < 5)
      return 0;
    const auto step_at = [&](const double time) {
      return int(std::clamp((time - shown.start) / shown.length, 2., shown.count - 3.));
    };
    double most = 0;
    for (int n = step_at(start), last = step_at(end); n <= last; ++n) // the fourth difference
      most = std::max(
        most, std::abs(of[n - 2] - 4. * of[n - 1] + 6. * of[n] - 4. * of[n + 1] + of[n + 2]) / 16);
    return most;
  }

  Sample
  LocalSolution::sample(const CellPoint &point, const double time) const
  {
    const Element element = layout().element(point.cell);
    NodeValues    values, rates, weights;
    element.values(point.unit, weights);
    double rate = 0;
    for (int a = 0; a < element.n_nodes(); ++a)
      {
        std::tie(values[a], rates[a]) = at(means[layout().nodes(point.cell)[a]], time);
        rate += weights[a] * rates[a];
      }
    const auto [value, gradient] = element.field(values, point.unit);
    return {value, gradient, rate};
  }

  std::size_t
  LocalSolution::bytes() const
  {
    std::size_t sum = sizeof(float) * means.rows() * means.stride();
    for (const LayerInterval &interval : intervals)
      sum += sizeof(float) * interval.states.rows() * interval.states.stride() +
             interval.layout->bytes();
    return sum;
  }
} // namespace saiga
