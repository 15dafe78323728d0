#include <saiga/space/planners.h>

namespace saiga
{
  namespace
  {
    /// The density of cells is tabulated in this many bins along each line. The smallest cells at a
    /// wall are a tiny share of the part, and the bins must be finer still.
    constexpr int n_bins = 1 << 13;

    /// In cells for a whole line. Each bin starts with this, so that no density is zero.
    constexpr double least_density = 1e-3;
  } // namespace

  CellTree
  plan_graded_mesh(const Part &part, const WallSurvey &survey, const Discretization &discretization)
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
} // namespace saiga
