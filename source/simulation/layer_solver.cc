#include <saiga/algebra/band.h>
#include <saiga/base/error.h>
#include <saiga/base/ranks.h>
#include <saiga/simulation/layer_solver.h>
#include <saiga/space/planners.h>

namespace saiga
{
  namespace
  {
    double
    largest_cell(const Part &part, const CellTree &tree)
    {
      double largest = 0;
      for (const Address &leaf : tree.leaves())
        if (const Block block(part.shape(leaf.patch), tree.parameter_box(leaf));
            part.stack() == nullptr || part.stack()->may_touch(block.box))
          largest = std::max(largest, block.size());
      return largest;
    }

    CellTree
    plan_layer(const MeshProblem &problem,
               const int          layer,
               const Part        &part,
               const WallSurvey  &survey)
    {
      const Case &setup = problem.setup;
      try
        {
          return plan_mesh(part, survey, setup.discretization, problem.kinks(part));
        }
      catch (const MeshTooLarge &error)
        {
          if (setup.n_layers() == 1)
            throw;
          throw LayerTooLarge(fmt::format(
            "{} This is layer {}, at z = {:g} m.", error.what(), layer + 1, part.top()));
        }
    }

    bool
    is_zero(const Field &field)
    {
      return std::all_of(field.coefficients.begin(),
                         field.coefficients.end(),
                         [](const double value) { return value == 0; });
    }

    Json
    save_tree(const CellTree &tree)
    {
      Json lines = Json::array(), leaves = Json::array();
      for (int line = 0; line < tree.topology().n_lines; ++line)
        for (const auto &[position, continuity] : tree.breakpoints(line))
          lines[line].push_back({position, continuity});
      for (const Address &leaf : tree.leaves())
        leaves.push_back(leaf.key());
      return {{"breakpoints", lines}, {"leaves", leaves}};
    }

    CellTree
    restore_tree(const Json &saved, const Part &part, const Discretization &discretization)
    {
      std::vector<std::vector<Breakpoint>> lines;
      for (const Json &line : saved.at("breakpoints"))
        {
          lines.emplace_back();
          for (const Json &cut : line)
            lines.back().push_back({cut.at(0), cut.at(1)});
        }
      CellTree tree(part.topology(), std::move(lines), discretization.grading_degree());
      for (const std::uint64_t key : saved.at("leaves"))
        if (const Address leaf = Address::from_key(key); leaf.level > 0)
          tree.refine(leaf.parent());
      return tree;
    }
  } // namespace

  LayerSolver::LayerSolver(const MeshProblem         &problem,
                           const int                  layer,
                           Adaptivity                *adaptivity,
                           std::optional<Inheritance> inheritance)
    : setup(problem.setup)
    , problem(problem)
    , settings(SolverSettings::from(setup.parameters))
    , adaptivity(adaptivity)
    , cold_start(layer > 0 ? setup.path.layers[layer].start : -infinity)

    , built(std::make_shared<const Part>(setup.part->up_to(setup.path.layers[layer].top)))
    , walls(problem.survey(layer, *built))
    , planned(plan_layer(problem, layer, *built, walls))
    , origin(std::move(inheritance))
  {
    // The steps are planned pulse by pulse.
    setup.require_pulses_within(2e9);

    // No indicator judges the cells of an alloy's pools, so those must stay.
    if (adaptivity != nullptr)
      coarsest = problem.pool_size < infinity ?
                   planned :
                   coarser_mesh(planned, *built, {walls, setup.discretization});
    largest_size = largest_cell(*built, coarsest ? *coarsest : planned);
  }

  std::shared_ptr<const WallDistance>
  LayerSolver::wall_distance() const
  {
    return std::make_shared<const WallDistance>(*built, setup.least_spot_radius() / 8);
  }

  double
  LayerSolver::spreading_time() const
  {
    const Discretization &chosen = setup.discretization;
    return chosen.compresses_history && chosen.basis != Basis::simplex ?
             std::pow(chosen.resolved_sigma() * largest_size, 2) /
               (2 * setup.material.diffusivity()) :
             infinity;
  }

  /// T̂ holds heat that has spread over the largest cells, and in an alloy follows the pool.
  double
  LayerSolver::longest_lit_step() const
  {
    return std::min(spreading_time() / 4,
                    Scales::step_share *
                      std::pow(problem.scales.resolution_per_size * problem.pool_size, 2) /
                      setup.material.diffusivity());
  }

  SourceSamples::Smoothing
  LayerSolver::smoothing() const
  {
    const double share = SourceSamples::least_sigma / problem.scales.least_points,
                 size  = std::min(problem.pool_size, largest_size);
    return {share * size,
            share * std::min(size, built->top() - built->bottom()),
            std::min(problem.trains.interval, longest_lit_step()),
            false};
  }

  std::shared_ptr<const Space>
  LayerSolver::make_space(const CellTree &tree) const
  {
    return std::make_shared<const Space>(
      built, tree, setup.discretization.basis, setup.discretization.degree);
  }

  void
  LayerSolver::move_to(const CellTree &tree)
  {
    solver.reset(); // its memory goes first
    solver = std::make_unique<Correction>(make_space(tree), walls, problem, settings, smoothing());
    if (origin && origin->appearance)
      added = solver->cover(origin->correction, origin->pulses, *origin->appearance);
    else if (origin)
      solver->project(origin->correction, origin->pulses);
  }

  double
  LayerSolver::added_heat()
  {
    if (setup.forcing.platform() != nullptr)
      correction();
    return added;
  }

  void
  LayerSolver::take_over(const Gaussians &fields)
  {
    std::vector<float> excess = correction().state.excess; // the sum of T̃ and T̂ stays
    solver->project(solver->field(), fields);
    solver->state.excess = std::move(excess);
    origin.reset(); // which lacks the fields
  }

  Correction &
  LayerSolver::correction()
  {
    if (!solver)
      move_to(planned);
    return *solver;
  }

  std::vector<Solution>
  LayerSolver::advance(const std::vector<TimeStep> &steps, const RecentSources &young)
  {
    if (adaptivity != nullptr && !origin)
      if (Field field = correction().field(); !is_zero(field)) // which needs no projection
        origin = {std::move(field), {}};
    std::vector<Solution> solutions;
    for (bool is_first_try = true;; is_first_try = false)
      {
        solutions = correction().advance(steps, young);
        const auto better =
          adaptivity != nullptr && steps[0].length > 0 ?
            adaptivity->improve(solutions, {walls, *coarsest, cold_start}, is_first_try) :
            std::nullopt;
        if (!better)
          break;
        solutions.clear();
        move_to(*better);
      }
    origin.reset();
    return solutions;
  }

  Json
  LayerSolver::save()
  {
    const Space           &space    = *correction().space();
    const std::vector<int> order    = space.basis().canonical_order();
    const auto             in_order = [&](const auto &vector) {
      Json sorted = Json::array();
      for (std::size_t i = 0; i < order.size() && !vector.empty(); ++i)
        sorted.push_back(vector[order[i]]);
      return sorted;
    };
    const Correction::State &state = solver->state;
    return {{"mesh", save_tree(space.tree())},
            {"values", in_order(state.values)},
            {"rate", in_order(state.rate)},
            {"last_step", state.last_step},
            {"excess", in_order(state.excess)}};
  }

  void
  LayerSolver::restore(const Json &saved)
  {
    move_to(restore_tree(saved.at("mesh"), *built, setup.discretization));
    const Space           &space = *solver->space();
    const std::vector<int> order = space.basis().canonical_order();
    Correction::State     &state = solver->state;
    state.last_step              = saved.at("last_step");
    state.excess.assign(saved.at("excess").empty() ? 0 : Blocks::padded(space.n_dofs()), 0);
    for (const auto &[name, vector] : {std::pair("values", &state.values), {"rate", &state.rate}})
      for (std::size_t i = 0; i < order.size(); ++i)
        (*vector)[order[i]] = saved.at(name).at(i);
    for (std::size_t i = 0; i < saved.at("excess").size(); ++i)
      state.excess[order.at(i)] = saved.at("excess")[i];

    // A later end time brings more of the path, which needs another mesh.
    const Json wanted = save_tree(planned);
    if (adaptivity != nullptr ? wanted.at("breakpoints") == saved.at("mesh").at("breakpoints") :
                                wanted == saved.at("mesh"))
      return;
    if (setup.discretization.basis == Basis::simplex)
      refuse(
        setup.parameters.place("Time/End time"),
        "this end time needs another mesh than the checkpoint's, and tetrahedra cannot change theirs. Start again with --overwrite in place of --resume.");
    origin = {solver->field(), {}};
    move_to(planned);
  }
} // namespace saiga
