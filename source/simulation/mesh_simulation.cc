#include <saiga/analytic/deposit.h>
#include <saiga/correction/adaptivity.h>
#include <saiga/postprocess/scenes/step_scene.h>
#include <saiga/simulation/correction.h>
#include <saiga/simulation/simulator.h>
#include <saiga/simulation/step_planner.h>

#include <boost/algorithm/cxx11/all_of.hpp>

#include "base/require_finite.h"

namespace saiga
{
  // These names are part of the checkpoint format.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Energy, absorbed, spilled, to_platform, added, lost)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Simulator::Progress,
                                     time,
                                     layer,
                                     most_dofs,
                                     most_cells,
                                     steps,
                                     pulses,
                                     energy)

  namespace
  {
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

    /// What T̂ is projected from when the mesh changes.
    struct Origin
    {
      Field     correction;
      Gaussians pulses;
      /// When a layer covered that heat. Nothing if only the mesh changes.
      std::optional<double> appearance{};
    };

    /// Each step is a scene. T̃ keeps the pulses of a layer until all have spread, or the next layer
    /// appears.
    class MeshSimulation final : public Simulator
    {
    public:
      explicit MeshSimulation(const Case &setup)
        : setup(setup)
        , problem(setup)
      {
        if (setup.discretization.refinement == Refinement::adaptive)
          adaptivity.emplace(setup.parameters, setup.discretization, setup.material);
        if (setup.n_layers() > 1) // better now than after hours
          LayerPlan(problem, setup.n_layers() - 1);
        start_layer(0);
      }

      bool
      advance(const Observer &observe) override
      {
        if (done.steps == 0 && done.layer == 0)
          done.energy.added = correction().start();

        // The half-space of the old pulses does not fit a new top, so T̂ takes them all over.
        while (done.time >= setup.end_of_layer(done.layer) && done.layer + 1 < setup.n_layers())
          {
            Origin covered{correction().field(), young_fields(), done.time};
            start_layer(done.layer + 1);
            origin = std::move(covered);
            done.energy.added += move_to(plan->tree);
          }
        if (has_spread(done.time))
          hand_over();

        std::vector<TimeStep> steps;
        const auto            is_full = [&] {
          return has_spread(done.time) ||
                 (adaptivity ? Adaptivity::is_full(steps, correction().space->n_dofs()) :
                                          steps.size() == Correction::batch_size);
        };
        while (done.time < std::min(setup.end_of_layer(done.layer), stop) &&
               (steps.empty() || !is_full()))
          {
            TimeStep &step = steps.emplace_back(planner->step_from(done.time));
            if (step.end > stop + time_slack(stop))
              step.length = stop - step.start;
            done.time = step.end = std::min(step.end, stop);
            if (adaptivity)
              young->set_pulses(problem.trains, plan->part->bounding_box(), step);
          }
        if (steps.empty())
          return false;
        done.steps += std::int64_t(steps.size());
        absorb(steps[0].start, done.time);
        show(solve(steps), observe);
        return true;
      }

      void
      finish(const Observer &observe) override
      {
        show(correction().advance({{done.time, done.time, 0}}, *young), observe);
        const double fired =
          std::min(problem.just_after(done.time), problem.end_of_layer(done.layer));
        absorb(done.time, fired);
        const double rest = problem.trains.unfired_energy(done.time, fired);
        done.pulses       = std::int64_t(setup.n_pulses);
        done.energy.absorbed += rest;
        done.energy.stored = correction().stored_energy(*young, done.time) + rest;
      }

      Json
      save() override
      {
        Json state    = correction().save();
        state["mesh"] = save_tree(correction().space->tree());
        return {{"progress", done},
                {"young_since", young->since},
                {"correction", std::move(state)},
                {"adaptive_peak", adaptivity ? adaptivity->peak : 0}};
      }

      void
      restore(const Json &saved) override
      {
        // Up to format 7, T̃ and T̂ shared the old pulses in another way. A run follows from its
        // inputs, which a checkpoint pins, so it is computed up to that time again.
        if (!saved.contains("young_since"))
          {
            for (stop = saved.at("progress").at("time"); done.time < stop;)
              advance([](const Scene &) {});
            stop = infinity;
            return;
          }
        done = saved.at("progress");
        start_layer(done.layer);
        start_young_heat(saved.at("young_since"));
        const Json &mesh = saved.at("correction").at("mesh");
        move_to(restore_tree(mesh, *plan->part, setup.discretization));
        correction().restore(saved.at("correction"));
        if (adaptivity)
          adaptivity->peak = saved.at("adaptive_peak");

        // A later end time brings more of the path, which needs another mesh.
        const Json wanted = save_tree(plan->tree);
        if (adaptivity ? wanted.at("breakpoints") == mesh.at("breakpoints") : wanted == mesh)
          return;
        if (setup.discretization.basis == Basis::simplex)
          refuse(
            setup.parameters.place("Time/End time"),
            "this end time needs another mesh than the checkpoint's, and tetrahedra cannot change theirs. Start again with --overwrite in place of --resume.");
        origin = Origin{correction().field(), {}};
        move_to(plan->tree);
      }

    private:
      /// If the layer is too large, nothing changes, so that the state can still be saved.
      void
      start_layer(const int layer)
      {
        plan       = std::make_unique<const LayerPlan>(problem, layer, adaptivity.has_value());
        done.layer = layer;
        planner.emplace(*plan);
        start_young_heat(setup.path.layers[layer].start);
      }

      /// T̃ becomes the pulses of the layer that fire from a @p time on.
      void
      start_young_heat(const double time)
      {
        // A mesh that is refined by hand may be far finer than the accuracy asks. So its loads have
        // four digits at least, and reach as far as single precision tells.
        constexpr double most_coarseness = 0.1, squared_reach = 2 * reach_exponent;

        const Part  &part = *plan->part;
        const double end =
          std::min(problem.end_of_layer(done.layer), problem.just_after(setup.end_time));
        young.emplace(
          PulseTree(problem.trains.during(time, end), setup.material, problem.merge_length()),
          setup.material,
          Platform::far_below(),
          std::make_shared<const WallDistance>(part, setup.least_spot_radius() / 2),
          time,
          RecentSources::FluxRule{squared_reach,
                                  std::min(problem.scales.flux_coarseness, most_coarseness),
                                  part.top() - part.bottom()});
      }

      /// T̃ now, for T̂ to take over. Even a complete history may be merged a little for that.
      Gaussians
      young_fields() const
      {
        constexpr double merge_length = 0.5;
        return round_fields(
          PulseTree(problem.trains.during(young->since, done.time), setup.material, merge_length)
            .pulses_near(plan->part->bounding_box(), done.time, done.time, infinity),
          setup.material,
          done.time);
      }

      /// Whether T̃ has heat at a @p time, all of which the mesh can carry, and no more comes soon.
      bool
      has_spread(const double time) const
      {
        const double age  = plan->spreading_time,
                     last = problem.end_of_layer(done.layer) - time_slack(time);
        return time - age > young->since && time < setup.end_of_layer(done.layer) &&
               problem.trains.is_lit(young->since, time) &&
               !problem.trains.is_lit(time - age, std::min(time + age, last));
      }

      /// Adds T̃ to T̂, and starts it anew.
      void
      hand_over()
      {
        std::vector<float> excess = correction().state.excess; // the sum of T̃ and T̂ stays
        correction().project(correction().field(), young_fields());
        correction().state.excess = std::move(excess);
        origin.reset(); // which lacks that heat
        start_young_heat(done.time);
      }

      /// The first mesh is assembled only when it is needed, since restore() may bring another.
      Correction &
      correction()
      {
        if (!assembled)
          move_to(plan->tree);
        return *assembled;
      }

      /// Assembles a mesh, and projects the origin onto it. Returns the heat of new metal, in J.
      double
      move_to(const CellTree &tree)
      {
        assembled.reset(); // its memory goes first
        assembled.emplace(
          plan->space(tree), plan->survey, problem, problem.solver_settings, plan->smoothing);
        if (origin && origin->appearance)
          return assembled->cover(origin->correction, origin->pulses, *origin->appearance);
        if (origin)
          assembled->project(origin->correction, origin->pulses);
        return 0;
      }

      /// Solves consecutive steps on one mesh, which an adaptive run first fits to them.
      std::vector<Solution>
      solve(const std::vector<TimeStep> &steps)
      {
        // A T̂ of zero needs no projection.
        if (adaptivity && !origin && !boost::algorithm::all_of_equal(correction().state.values, 0.))
          origin = Origin{correction().field(), {}};
        const double cold_start = done.layer > 0 ? setup.path.layers[done.layer].start : -infinity;
        for (bool is_first_try = true;; is_first_try = false)
          {
            std::vector<Solution>   solutions = correction().advance(steps, *young);
            std::optional<CellTree> better;
            if (adaptivity && steps[0].length > 0)
              better = adaptivity->improve(
                solutions, {plan->survey, *plan->coarsest, cold_start}, is_first_try);
            if (!better)
              {
                origin.reset();
                return solutions;
              }
            solutions.clear();
            move_to(*better);
          }
      }

      /// Enters some steps in the account, and shows them.
      void
      show(const std::vector<Solution> &solutions, const Observer &observe)
      {
        for (const Solution &solution : solutions)
          {
            require_finite(solution.to_platform, done.time);
            done.energy.to_platform += solution.to_platform;
            done.energy.added += solution.added;
            done.energy.lost += solution.lost;
            done.most_dofs  = std::max(done.most_dofs, solution.space->n_dofs());
            done.most_cells = std::max(done.most_cells, solution.space->n_cells());
            observe(StepScene(problem, *young, solution, done.layer, plan->smoothing.ramp));
          }
      }

      /// Enters the pulses that fire between two times in the account.
      void
      absorb(const double start, const double end)
      {
        const Part        &part = *plan->part;
        std::vector<Pulse> unused;
        for (const PulseTrain &train : problem.trains.during(start, end))
          {
            done.pulses +=
              std::llround(double(train.count) * train.interval / setup.laser.pulse_interval);
            done.energy.absorbed += double(train.count) * train.first.energy;
            done.energy.spilled +=
              append_deposits(part, train, part.bounding_box().diameter(), unused);
          }
      }

      const Case                      &setup;
      const MeshProblem                problem;
      std::optional<Adaptivity>        adaptivity;
      std::unique_ptr<const LayerPlan> plan;
      std::optional<StepPlanner>       planner;
      std::optional<RecentSources>     young;
      std::optional<Origin>            origin;
      std::optional<Correction>        assembled;

      /// No step passes this time.
      double stop = infinity;
    };
  } // namespace

  std::unique_ptr<Simulator>
  Simulator::on_one_mesh(const Case &setup)
  {
    return std::make_unique<MeshSimulation>(setup);
  }
} // namespace saiga
