#include <saiga/base/logging.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/correction/adaptivity.h>
#include <saiga/space/quadrature.h>

#include <utility>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    /// All steps of a span are kept until its mesh is accepted, and may take this much memory on
    /// the first try. On a large mesh a span has the least number of steps all the same: making a
    /// mesh costs as much as a thousand steps, so with fewer the meshes would take all the time.
    constexpr double      span_bytes = 2e8;
    constexpr std::size_t least_span = 64;

    /// A cell's error counts against the largest rise in it. Cells that stay cool would then be
    /// refined for errors that nobody sees. So it counts at least against this share of the largest
    /// rise of T̂ anywhere, and this share of the liquidus's rise.
    constexpr double least_share = 0.1, least_share_of_liquidus = 1e-6;

    /// Every new mesh refines all cells above the tolerance, but is made only for a cell that is
    /// this many times above. An indicator is no surer than that, and refining moves its values
    /// nearby by some percent, so that each mesh would push a few more cells over.
    constexpr double excess_to_remesh = 1.5;

    /// Cells merge if their error would stay below this share of the tolerance, by so many levels
    /// at most. That alone is worth a new mesh if no more than this share of the cells is left.
    constexpr double merging_share = 0.5, worthwhile_share = 0.6;
    constexpr int    most_merged_levels = 2;

    /// A cell is small below this share of the size rule. Smooth walls hardly need one, so it lies
    /// at an inner corner or at the edge of a cold layer, where T̂ is not smooth on any scale.
    constexpr double small_share = 0.8;

    /// At a right inner corner T̂ goes with this power of the distance, and so does the share of a
    /// small cell's error that reaches as far as a cell of the rule does.
    constexpr double corner_power = 2. / 3;

    /// A cold layer's edge is sharper than any cell, but has faded after this share of the time
    /// that heat takes to cross one, h²/α. Small cells are judged only from then on.
    constexpr double fading_share = 0.25;

    /// Corners are lines. If more than this share of the cells is small and yet above the
    /// tolerance, or the mesh would have this many times the cells of the coarsest, the indicator
    /// does not converge.
    constexpr double most_corner_share = 0.5, most_growth = 100;

    /// The tree in which each cell has gone up or down by as many levels as its @p excess, its
    /// error over the tolerance, allows.
    CellTree
    fitted_tree(const Space               &space,
                const std::vector<double> &excess,
                CellTree                   tree,
                const bool                 may_coarsen)
    {
      const double gain = std::exp2(space.degree() + 1); // of the error, with each level
      for (int c = 0; c < space.n_cells(); ++c)
        {
          Address cell = space.address(c);
          if (excess[c] > 1 && tree.can_split(cell))
            {
              tree.refine(cell);
              continue;
            }
          for (int up = 1; may_coarsen && up <= most_merged_levels && cell.level > 0 &&
                           excess[c] * std::pow(gain, up) < merging_share;
               ++up)
            cell = cell.parent();
          if (cell.level > 0)
            tree.refine(cell.parent());
        }
      return tree;
    }

    /// Heat takes about six steps to reach the nearest wall, so every fourth shows its arrival. A
    /// short span, such as that of one pulse, still keeps so many.
    constexpr std::size_t widest_stride = 4, least_kept = 16;

    /// T̂ is sharpest while heat arrives. So many steps cover the peak of its rate and both flanks.
    constexpr std::size_t n_fastest = 3;

    /// The weights of the degrees of freedom in the value at a cell's interior_sample().
    std::vector<std::pair<int, double>>
    weights_in_middle(const Space &space, const int cell)
    {
      NodeValues shapes;
      space.element(cell).values(interior_sample(space, cell), shapes);
      thread_local std::vector<double> sums;
      sums.resize(space.n_dofs());
      for (int n = 0; n < space.basis().nodes_per_cell(); ++n)
        for (const auto &[dof, weight] : space.basis().terms(space.basis().nodes(cell)[n]))
          sums[dof] += weight * shapes[n];
      std::vector<std::pair<int, double>> terms;
      for (const int dof : space.dofs(cell))
        terms.emplace_back(dof, std::exchange(sums[dof], 0));
      return terms;
    }

    /// Enough of a span's @p steps to show all that happens in it, with the first and the last.
    std::vector<const Solution *>
    thinned(const std::vector<Solution> &steps)
    {
      const std::size_t stride =
        std::clamp<std::size_t>(steps.size() / least_kept, 1, widest_stride);
      std::vector<const Solution *> kept;
      for (std::size_t s = 0; s < steps.size(); ++s)
        if (s % stride == 0 || s + 1 == steps.size())
          kept.push_back(&steps[s]);
      return kept;
    }

    /// The few of @p all steps at which a @p cell's error is worth estimating, since the beam
    /// passes each cell at another time: those at which T̂ in its middle changes fastest, that at
    /// which it is largest, and the last. Also gives that largest |T̂ - T_c|.
    std::pair<std::vector<const Solution *>, double>
    sample_steps(const int cell, const std::vector<const Solution *> &all)
    {
      const auto          weights = weights_in_middle(*all[0]->space, cell);
      std::vector<double> rates(all.size());
      std::size_t         highest = 0;
      double              rise    = 0;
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

      std::vector<int> order  = all_up_to(all.size());
      const auto past_fastest = order.begin() + std::ptrdiff_t(std::min(n_fastest, all.size()));
      std::partial_sort(
        order.begin(), past_fastest, order.end(), less_by([&](const int s) { return -rates[s]; }));
      std::vector<const Solution *> steps;
      for (std::size_t s = 0; s < all.size(); ++s)
        if (s == highest || s + 1 == all.size() ||
            std::count(order.begin(), past_fastest, int(s)) > 0)
          steps.push_back(all[s]);
      return {steps, rise};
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
    , indicator_place(parameters.place("Discretization/Indicator"))
    , discretization(discretization)
    , material(material)
  {}

  bool
  Adaptivity::is_full(const std::vector<TimeStep> &steps, const int n_dofs)
  {
    // A step and its Solution each hold the pulses.
    return steps.size() >= least_span &&
           double(steps.size() * (n_dofs * sizeof(Parabola) +
                                  2 * steps.back().pulses.size() * sizeof(Pulse))) > span_bytes;
  }

  Adaptivity::CellError
  Adaptivity::estimate(const int                            cell,
                       const std::vector<const Solution *> &steps,
                       const LayerContext                  &layer) const
  {
    const Block  block = steps[0]->space->element(cell).block();
    const double small = small_share * SizeRule(layer.survey, discretization).at(block);
    auto         first = steps.begin();
    if (block.size() < small)
      {
        const double faded =
          layer.cold_start + fading_share * small * small / material.diffusivity();
        first = std::find_if(first, steps.end(), [&](const Solution *solution) {
          return solution->step.start >= faded;
        });
      }
    if (first == steps.end())
      return {0, 0, true};
    const auto [sample, rise] = sample_steps(cell, {first, steps.end()});
    return {indicator->estimate(cell, sample, material) *
              std::pow(std::min(1., block.size() / small), corner_power),
            rise,
            block.size() < small};
  }

  void
  Adaptivity::limit_small_cells(const Space                  &space,
                                const std::vector<CellError> &estimates,
                                const LayerContext           &layer,
                                std::vector<double>          &excess)
  {
    double count = 0, worst = 0;
    for (std::size_t c = 0; c < excess.size(); ++c)
      if (estimates[c].is_small && excess[c] > 1)
        {
          ++count;
          worst = std::max(worst, excess[c]);
        }
    count = ranks::sum(count);
    worst = ranks::max(worst);
    if (count <= most_corner_share * space.n_cells() &&
        space.n_cells() + 7 * count <= most_growth * double(layer.coarsest.n_leaves()))
      return;
    for (std::size_t c = 0; c < excess.size(); ++c)
      if (estimates[c].is_small)
        excess[c] = std::min(excess[c], 1.);
    if (worst > excess_to_remesh && !std::exchange(has_warned, true))
      logging::warn(fmt::format(
        "{}: {:.0f} of the finest cells are still up to {:.2g} times above the tolerance. They are too many for corners, and are not refined further. Check the indicator, or compare with a run at a finer Discretization/Accuracy.",
        indicator_place,
        count,
        worst));
  }

  std::optional<CellTree>
  Adaptivity::improve(const std::vector<Solution> &steps,
                      const LayerContext          &layer,
                      const bool                   may_coarsen)
  {
    // A cell is judged at a few steps only, so a thread takes several at a time.
    constexpr std::size_t grain = 16;

    const Space                        &space = *steps[0].space;
    const NumberRange                   cells = space.owned_cells();
    const std::vector<const Solution *> some  = thinned(steps);
    indicator->prepare(some);
    std::vector<CellError> estimates(cells.size());
    ranks::fail_together([&] {
      parallel_for(estimates.size(), grain, [&](const std::size_t c) {
        estimates[c] = estimate(cells.begin + int(c), some, layer);
      });
    });
    double top = peak;
    for (const CellError &one : estimates)
      top = std::max(top, one.rise);
    top = ranks::max(top);

    const double least_rise = std::max(
      least_share * top,
      least_share_of_liquidus * (material.liquidus_temperature - material.platform_temperature));
    std::vector<double> excess(estimates.size());
    std::transform(estimates.begin(), estimates.end(), excess.begin(), [&](const CellError &one) {
      return one.error / (discretization.accuracy * std::max(one.rise, least_rise));
    });
    limit_small_cells(space, estimates, layer, excess);
    excess = ranks::gather_on_all(excess);

    bool is_too_coarse = false;
    for (int c = 0; c < space.n_cells(); ++c)
      is_too_coarse =
        is_too_coarse || (excess[c] > excess_to_remesh && space.tree().can_split(space.address(c)));
    CellTree tree = fitted_tree(space, excess, layer.coarsest, may_coarsen);
    if (is_too_coarse ||
        double(tree.n_leaves()) < worthwhile_share * double(space.tree().n_leaves()))
      {
        discretization.require_within_limit(double(tree.n_leaves()));
        return tree;
      }
    peak = top;
    return std::nullopt;
  }
} // namespace saiga
