#include "step_sample.h"

#include <saiga/space/quadrature.h>

#include <numeric>
#include <utility>

namespace saiga
{
  namespace
  {
    /// Heat takes about six steps to reach the nearest wall, so every fourth shows its arrival. A
    /// short span, such as that of one pulse, still keeps so many.
    constexpr std::size_t widest_stride = 4, least_kept = 16;

    /// T̂ is sharpest while heat arrives. So many steps cover the peak of its rate and both flanks.
    constexpr std::size_t n_fastest = 3;

    /// The weights of the degrees of freedom in the value at a cell's interior_sample().
    std::vector<HierarchicalBasis::Term>
    weights_in_middle(const Space &space, const int cell)
    {
      NodeValues shapes;
      space.element(cell).values(interior_sample(space, cell), shapes);
      const std::vector<int>               dofs = space.dofs(cell);
      std::vector<HierarchicalBasis::Term> terms(dofs.size());
      thread_local std::vector<double>     sums;
      sums.resize(space.n_dofs());
      for (int n = 0; n < space.basis().nodes_per_cell(); ++n)
        for (const auto &[dof, weight] : space.basis().terms(space.basis().nodes(cell)[n]))
          sums[dof] += weight * shapes[n];
      for (std::size_t i = 0; i < dofs.size(); ++i)
        terms[i] = {dofs[i], std::exchange(sums[dofs[i]], 0)};
      return terms;
    }
  } // namespace

  std::vector<const Solution *>
  thinned(const std::vector<Solution> &steps)
  {
    const std::size_t stride = std::clamp<std::size_t>(steps.size() / least_kept, 1, widest_stride);
    std::vector<const Solution *> kept;
    for (std::size_t s = 0; s < steps.size(); ++s)
      if (s % stride == 0 || s + 1 == steps.size())
        kept.push_back(&steps[s]);
    return kept;
  }

  StepSample::StepSample(const int cell, const std::vector<const Solution *> &all)
  {
    const auto          weights = weights_in_middle(*all[0]->space, cell);
    std::vector<double> rates(all.size());
    std::size_t         highest = 0;
    for (std::size_t s = 0; s < all.size(); ++s)
      {
        double start = 0, change = 0;
        for (const auto &[dof, weight] : weights)
          {
            start += weight * all[s]->start[dof];
            change += weight * all[s]->change[dof];
          }
        rates[s] = std::abs(change) / all[s]->step.length;
        if (std::abs(start + change) > rise)
          std::tie(rise, highest) = std::pair(std::abs(start + change), s);
      }

    std::vector<std::size_t> chosen(all.size());
    std::iota(chosen.begin(), chosen.end(), 0);
    const auto past_fastest = chosen.begin() + std::ptrdiff_t(std::min(n_fastest, all.size()));
    std::partial_sort(chosen.begin(), past_fastest, chosen.end(), [&](const auto a, const auto b) {
      return rates[a] > rates[b];
    });
    for (std::size_t s = 0; s < all.size(); ++s)
      if (s == highest || s + 1 == all.size() || std::count(chosen.begin(), past_fastest, s) > 0)
        steps.push_back(all[s]);
  }
} // namespace saiga
