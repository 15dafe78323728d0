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

    /// For each line, the most cells per unit of its parameter that any place in a slab asks for.
    class CellDensity
    {
    public:
      CellDensity(const Part &part, const WallSurvey &survey, const SizeRule &rule)
        : part(part)
        , survey(survey)
        , rule(rule)
        , bins(part.topology().n_lines, std::vector<double>(n_bins, least_density))
      {
        for (int patch = 0; patch < part.topology().n_patches(); ++patch)
          for (const Box &span : part.shape(patch).spans({2, 2, 2}))
            visit(patch, span);
      }

      double
      operator()(const int line, const double u) const
      {
        return bins[line][std::min(int(u * n_bins), n_bins - 1)];
      }

    private:
      void
      visit(const int patch, const Box &parameters)
      {
        // One distance speaks for a whole block, so a block is halved until it is no larger than
        // this share of it.
        constexpr double most_block_share = 0.5;

        const Block  block(part.shape(patch), parameters);
        const double distance = survey.image_distance(block);
        if (block.size() > most_block_share * distance)
          {
            for (const bool upper : {false, true})
              visit(patch, parameters.half(block.longest_direction(), upper));
            return;
          }
        for (int d = 0; d < 3; ++d)
          {
            const double density =
              block.lengths[d] / parameters.size()[d] / rule.at_distance(distance);
            std::vector<double> &line = bins[part.topology().lines[patch][d]];
            for (int bin = int(parameters.lower[d] * n_bins); bin < parameters.upper[d] * n_bins;
                 ++bin)
              line[bin] = std::max(line[bin], density);
          }
      }

      const Part                      &part;
      const WallSurvey                &survey;
      const SizeRule                  &rule;
      std::vector<std::vector<double>> bins;
    };
  } // namespace

  CellTree
  plan_graded_mesh(const Part &part, const WallSurvey &survey, const Discretization &discretization)
  {
    const SizeRule    rule(survey, discretization);
    const CellDensity density(part, survey, rule);
    return cut_lines(part, discretization, std::cref(density));
  }
} // namespace saiga
