#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/correction/adaptivity.h>
#include <saiga/space/quadrature.h>

#include <numeric>

namespace saiga
{
  namespace
  {
    /// A cell's error counts against the largest rise in it, but at least against this share of
    /// the largest rise of T̂ anywhere.
    constexpr double least_share = 0.1;

    /// About 16 of the steps, with the first and the last.
    std::vector<const Solution *>
    sample_of(const std::vector<Solution> &steps)
    {
      std::vector<const Solution *> sample;
      for (std::size_t s = 0; s < steps.size(); ++s)
        if (s % (1 + steps.size() / 17) == 0 || s + 1 == steps.size())
          sample.push_back(&steps[s]);
      return sample;
    }

    double
    largest_rise(const int cell, const std::vector<const Solution *> &steps)
    {
      const Element element = steps[0]->space->element(cell);
      NodeValues    shapes;
      element.values(interior_sample(*steps[0]->space, cell), shapes);
      double         largest = 0;
      Solution::Cell nodes;
      for (const Solution *step : steps)
        {
          step->gather(cell, nodes);
          largest = std::max(largest, std::abs(step->combine(shapes, nodes).at(1)));
        }
      return largest;
    }
  } // namespace

  void
  Adaptivity::declare_parameters(Parameters &parameters)
  {
    parameters.declare_choice(
      "Discretization/Indicator",
      "residual",
      Registry<ErrorIndicator>::names(),
      "What estimates each cell's error, for adaptive refinement. Discretization/Accuracy is the tolerance.");
    Registry<ErrorIndicator>::declare_parameters(parameters);
  }

  Adaptivity::Adaptivity(const Parameters     &parameters,
                         const Discretization &discretization,
                         const Material       &material)
    : indicator(
        Registry<ErrorIndicator>::make(parameters.text("Discretization/Indicator"), parameters))
    , discretization(discretization)
    , material(material)
  {}

  std::optional<CellTree>
  Adaptivity::improve(const std::vector<Solution> &steps,
                      const WallSurvey            &survey,
                      const bool                   may_coarsen)
  {
    const Space                        &space  = *steps[0].space;
    const NumberRange                   cells  = space.owned_cells();
    const std::vector<const Solution *> sample = sample_of(steps);
    std::vector<double>                 errors(cells.size()), rises(cells.size());
    ranks::fail_together([&] {
      parallel_for(errors.size(), 16, [&](const std::size_t c) {
        errors[c] = indicator->estimate(cells.begin + int(c), sample, material);
        rises[c]  = largest_rise(cells.begin + int(c), sample);
      });
    });
    const double top = ranks::max(
      std::accumulate(rises.begin(), rises.end(), peak, [](const double a, const double b) {
        return std::max(a, b);
      }));

    // Singular corners and a new layer's cold edge would be refined without end. So no cell gets
    // much smaller than in the mesh that is made in advance for the same accuracy.
    const SizeRule rule(survey, discretization);
    const double   gain = std::exp2(space.degree() + 1),
                 floor  = 1e-6 * (material.liquidus_temperature - material.platform_temperature);
    std::vector<int> wishes(cells.size()); // levels to go up or down
    parallel_for(wishes.size(), 64, [&](const std::size_t c) {
      const Block block = space.element(cells.begin + int(c)).block();
      double      excess =
        errors[c] / (discretization.accuracy * std::max({rises[c], least_share * top, floor}));
      if (excess > 1)
        wishes[c] = block.size() > 0.8 * rule.at(block) ? 1 : 0;
      for (; may_coarsen && 2 * gain * excess < 1 && wishes[c] > -2; excess *= gain)
        --wishes[c];
    });
    wishes = ranks::gather_on_all(wishes);

    CellTree tree          = space.tree().without_refinement();
    bool     is_too_coarse = false;
    for (int c = 0; c < space.n_cells(); ++c)
      {
        Address   cell = space.address(c);
        const int wish = space.tree().can_split(cell) ? wishes[c] : std::min(wishes[c], 0);
        is_too_coarse  = is_too_coarse || wish > 0;
        if (cell.level + wish <= 0)
          continue;
        for (int up = wish; up < 1; ++up)
          cell = cell.parent();
        tree.refine(cell);
      }
    discretization.require_within_limit(double(tree.n_leaves()));
    if (is_too_coarse || double(tree.n_leaves()) < 0.6 * double(space.tree().n_leaves()))
      return tree;
    peak = top;
    return std::nullopt;
  }
} // namespace saiga
