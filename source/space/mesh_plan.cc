#include <saiga/geometry/joining.h>
#include <saiga/space/planners.h>

namespace saiga
{
  namespace
  {
    /// Functions at the two ends of a line must not meet where patches are joined.
    int
    least_cells(const Topology &topology, const int line)
    {
      int least = 1;
      for (int patch = 0; patch < topology.n_patches(); ++patch)
        for (int side = 0; side < 6; ++side)
          if (const int other = topology.neighbors[patch][side].patch;
              other >= 0 && topology.lines[patch][side / 2] == line)
            least = std::max(least, other == patch ? 3 : 2);
      return least;
    }

    /// Appends the cuts inside one span of the geometry.
    void
    cut_span(const double                         from,
             const double                         to,
             const int                            least,
             const Discretization                &discretization,
             const std::function<double(double)> &density,
             std::vector<Breakpoint>             &cuts)
    {
      // The density of cells is integrated by the midpoint rule. Its steps are at most this share
      // of a cell, and so many at least that a narrow peak is not stepped over.
      constexpr double step_in_cells = 0.1, least_steps = 64;
      // A span that is less than this share of a cell too long gets no further cell.
      constexpr double cell_excess = 0.1;

      std::vector<double> positions{from}, sums{0};
      while (positions.back() < to && sums.back() < Address::most_indices)
        {
          const double u    = positions.back(),
                       step = std::min(
                         {step_in_cells / density(u + 1e-12), (to - from) / least_steps, to - u});
          sums.push_back(sums.back() + step * density(u + step / 2));
          positions.push_back(u + step < to - 1e-14 ? u + step : to);
        }
      const int n = std::max(least, int(std::ceil(sums.back() - cell_excess)));
      if ((cuts.size() + n + 1) * discretization.degree >= Address::most_indices)
        refuse(
          discretization.size_place,
          "the mesh would have more than {} cells in a row, which is the limit. Choose larger cells, or check the units.",
          Address::most_indices / discretization.degree);
      for (int i = 1; i < n; ++i)
        {
          const double      wanted = sums.back() * i / n;
          const std::size_t k = std::lower_bound(sums.begin(), sums.end(), wanted) - sums.begin();
          cuts.push_back({positions[k] - (positions[k] - positions[k - 1]) * (sums[k] - wanted) /
                                           (sums[k] - sums[k - 1]),
                          discretization.degree - 1});
        }
    }

    /// The density of cells is tabulated in this many bins along each line. The smallest cells at a
    /// wall are a tiny share of the part, and the bins must be finer still.
    constexpr int n_bins = 1 << 13;

    /// In cells for a whole line. Each bin starts with this, so that no density is zero.
    constexpr double least_density = 1e-3;

    /// Tensor-product cells that follow the size rule. The tree has one level.
    CellTree
    plan_graded_mesh(const Part           &part,
                     const WallSurvey     &survey,
                     const Discretization &discretization)
    {
      // One distance speaks for a whole block, so a block is halved until it is no larger than this
      // share of it.
      constexpr double most_block_share = 0.5;

      // For each line, the most cells per unit of its parameter that any place in a slab asks for.
      std::vector<std::vector<double>> bins(part.topology().n_lines,
                                            std::vector<double>(n_bins, least_density));
      const SizeRule                   rule(survey, discretization);
      for (int patch = 0; patch < part.topology().n_patches(); ++patch)
        for (std::vector<Box> waiting = part.shape(patch).spans({2, 2, 2}); !waiting.empty();)
          {
            const Box box = waiting.back();
            waiting.pop_back();
            const Block  block(part.shape(patch), box);
            const double distance = survey.image_distance(block);
            if (block.size() > most_block_share * distance)
              for (const bool upper : {false, true})
                waiting.push_back(box.half(block.longest_direction(), upper));
            else
              for (int d = 0; d < 3; ++d)
                {
                  const double density =
                    block.lengths[d] / box.size()[d] / rule.at_distance(distance);
                  std::vector<double> &line = bins[part.topology().lines[patch][d]];
                  for (int bin = int(box.lower[d] * n_bins); bin < box.upper[d] * n_bins; ++bin)
                    line[bin] = std::max(line[bin], density);
                }
          }
      return cut_lines(part, discretization, [&](const int line, const double u) {
        return bins[line][std::min(int(u * n_bins), n_bins - 1)];
      });
    }
  } // namespace

  CellTree
  cut_lines(const Part                               &part,
            const Discretization                     &discretization,
            const std::function<double(int, double)> &density,
            const std::vector<std::vector<double>>   &kinks)
  {
    std::vector<std::vector<Breakpoint>> lines(part.topology().n_lines);
    for (int line = 0; line < int(lines.size()); ++line)
      {
        std::vector<Breakpoint> fixed = shared_breakpoints(part.patches(), part.topology(), line);
        for (std::size_t k = 0; !kinks.empty() && k < kinks[line].size(); ++k)
          fixed.insert(
            std::find_if(fixed.begin(),
                         fixed.end(),
                         [&](const Breakpoint &cut) { return cut.position > kinks[line][k]; }),
            {kinks[line][k], 0});
        const int spans = int(fixed.size()) - 1,
                  least = (least_cells(part.topology(), line) + spans - 1) / spans;
        lines[line]     = {fixed[0]};
        for (int s = 0; s < spans; ++s)
          {
            cut_span(
              fixed[s].position,
              fixed[s + 1].position,
              least,
              discretization,
              [&](const double u) { return density(line, u); },
              lines[line]);
            lines[line].push_back(fixed[s + 1]);
          }
      }
    double count = 0;
    for (const Triple &line : part.topology().lines)
      count += double(lines[line[0]].size() - 1) * double(lines[line[1]].size() - 1) *
               double(lines[line[2]].size() - 1);
    discretization.require_within_limit(count);
    return {part.topology(), std::move(lines), discretization.grading_degree()};
  }

  CellTree
  plan_mesh(const Part                             &part,
            const WallSurvey                       &survey,
            const Discretization                   &discretization,
            const std::vector<std::vector<double>> &kinks)
  {
    require_valid_degree(discretization.basis, discretization.degree);
    discretization.require_within_limit(SizeRule(survey, discretization).least_cell_count());
    if (discretization.refinement == Refinement::graded ||
        discretization.refinement == Refinement::uniform || discretization.basis == Basis::simplex)
      return plan_graded_mesh(part, survey, discretization);
    return plan_local_mesh(part, survey, discretization, kinks);
  }
} // namespace saiga
