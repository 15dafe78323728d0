#include <saiga/geometry/inner_edges.h>
#include <saiga/simulation/layer_plan.h>
#include <saiga/space/planners.h>
#include <saiga/windows/grids/grid_plan.h>
#include <saiga/windows/grids/pool_scale.h>

namespace saiga
{
  namespace
  {
    /// The places where the heat of earlier layers is still sharp when @p layer appears.
    std::vector<WallSurvey::Spot>
    hot_spots(const Case &setup, const int layer)
    {
      const double start = setup.path.layers[layer].start, alpha = setup.material.diffusivity(),
                   broad = setup.part->bounding_box().diameter() / 8;
      std::vector<WallSurvey::Spot> spots;
      for (const Move &move : setup.path.moves_between(start - broad * broad / (2 * alpha), start))
        for (double time = move.end; time > move.start;)
          {
            const double age   = start - time,
                         sigma = std::hypot(std::sqrt(2 * alpha * age), setup.least_spot_radius());
            // The cold layer cuts the heat off at its peak, which is sharper than the heat itself.
            spots.push_back({move.at(time), 0, sigma / 3});
            time -= std::min(sigma / std::max(speed_of(move), 1e-30), sigma * sigma / alpha);
          }
      return spots;
    }

    /// In an alloy, T̂ holds a share of the beam's own heat.
    void
    add_pools(const Case                    &setup,
              const std::vector<Move>       &moves,
              const double                   pool_size,
              std::vector<WallSurvey::Spot> &spots)
    {
      // Cells grow with the distance from a spot, and must have that size all over the pool.
      constexpr double share_on_path = 0.35;

      for (const Move &move : moves)
        for (int n = 1 + int(norm(move.to - move.from) / pool_size), i = 0;
             i <= n && move.power > 0;
             ++i)
          spots.push_back({between(move.from, move.to, double(i) / n),
                           0,
                           share_on_path * pool_size / setup.discretization.size_ratio()});
    }

    /// Around an inner edge T̂ goes with r^(2/3), so the energy that cells of the size h miss goes
    /// with h^(4/3).
    void
    add_inner_edges(const Case                    &setup,
                    const Part                    &built,
                    const WallSurvey              &walls,
                    std::vector<WallSurvey::Spot> &spots)
    {
      // Cells that suit a smooth wall there err by about this share, at a right-angled edge that is
      // as large as they are.
      constexpr double error_at_edge = 0.03;

      // The edges are cut into pieces of at least this share of the part's diameter. One whose
      // faces are below the second share of that is passed over.
      constexpr double least_piece = 1. / 200, least_edge_size = 0.02;

      const Discretization &discretization = setup.discretization;
      const double          piece =
        std::max(walls.typical_distance() / 2, least_piece * built.bounding_box().diameter());
      for (const InnerEdge &edge :
           InnerEdges(built).in(built.bounding_box(), piece, least_edge_size * piece))
        {
          const double distance = walls.distance_to_path(edge.point),
                       size     = discretization.size_ratio() * distance,
                       error    = error_at_edge * std::pow(edge.angle / (pi / 2), 2) *
                               std::min(edge.size / size, 1.);
          if (error > Discretization::standard_accuracy)
            spots.push_back({edge.point,
                             0,
                             distance * std::pow(Discretization::standard_accuracy / error, 0.75)});
        }
    }

    /// The places that ask for fine cells on the @p built part of a @p layer: the walls near the
    /// path, the heat that the layer covers, the inner edges, and the path itself in an alloy.
    WallSurvey
    survey_layer(const MeshProblem &problem, const int layer, const Part &built)
    {
      const Case                   &setup = problem.setup;
      const std::vector<Move>       moves = setup.moves_of_layer(layer);
      std::vector<WallSurvey::Spot> spots = hot_spots(setup, layer);
      if (problem.pool_size < infinity)
        add_pools(setup, moves, problem.pool_size, spots);
      WallSurvey walls(built, moves, setup.least_spot_radius(), spots);

      const std::size_t known = spots.size();
      if (problem.minds_edges)
        add_inner_edges(setup, built, walls, spots);
      return spots.size() == known ? walls :
                                     WallSurvey(built, moves, setup.least_spot_radius(), spots);
    }

    CellTree
    plan_cells(const MeshProblem &problem,
               const int          layer,
               const Part        &built,
               const WallSurvey  &survey)
    {
      // A kink that is nearer than this share of the part to its side would leave a sliver.
      constexpr double margin = 1e-3;

      const Box box{built.shape(0).position({}), built.shape(0).position({1, 1, 1})};
      std::vector<std::vector<double>> kinks(built.topology().n_lines);
      for (int d = 0; d < 3; ++d)
        for (const double plane : problem.planes[d])
          if (const double u = box.unit_of(Vec3{plane, plane, plane})[d];
              u > margin && u < 1 - margin)
            kinks[built.topology().lines[0][d]].push_back(u);
      try
        {
          return plan_mesh(built, survey, problem.setup.discretization, kinks);
        }
      catch (const MeshTooLarge &error)
        {
          if (problem.setup.n_layers() == 1)
            throw;
          throw LayerTooLarge(fmt::format(
            "{} This is layer {}, at z = {:g} m.", error.what(), layer + 1, built.top()));
        }
    }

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
  } // namespace

  MeshProblem::MeshProblem(const Case &setup)
    : Problem(setup.problem_data(setup.discretization), setup.forcing)
    , setup(setup)
    , solver_settings(SolverSettings::from(setup.parameters))
    , pool_size(pool_cell_size(trains, material, scales))
    , minds_edges(setup.discretization.wall_cell_size == 0 &&
                  (setup.discretization.refinement == Refinement::local ||
                   setup.discretization.refinement == Refinement::windows))
  {
    // The edges of a spline part lie on its own knots. Those of slices get the kinks that the level
    // under windows would have.
    if (!minds_edges || setup.part->stack() == nullptr)
      return;
    Discretization cubic;
    cubic.accuracy        = std::max(scales.accuracy, Discretization::standard_accuracy);
    const CoarseGrid grid = plan_grid(setup.problem_data(cubic));
    for (int d = 0; d < 3; ++d)
      for (const auto &[u, continuity] : grid.cuts[setup.part->topology().lines[0][d]])
        if (continuity <= 0 && u > 0 && u < 1)
          planes[d].push_back(setup.part->shape(0).position({u, u, u})[d]);
  }

  LayerPlan::LayerPlan(const MeshProblem &problem, const int layer, const bool is_adaptive)
    : problem(problem)
    , layer(layer)
    , part(std::make_shared<const Part>(problem.setup.part->up_to(problem.path.layers[layer].top)))
    , survey(survey_layer(problem, layer, *part))
    , tree(plan_cells(problem, layer, *part, survey))
  {
    // The steps are planned pulse by pulse.
    problem.setup.require_pulses_within(2e9);

    // No indicator judges the cells of an alloy's pools, so those must stay.
    const Discretization &chosen = problem.setup.discretization;
    if (is_adaptive)
      coarsest = problem.pool_size < infinity ? tree : coarser_mesh(tree, *part, {survey, chosen});

    // T̂ holds heat that has spread over the largest cells, and in an alloy follows the pool.
    const double largest = largest_cell(*part, coarsest ? *coarsest : tree),
                 alpha   = problem.material.diffusivity();
    if (chosen.compresses_history && chosen.basis != Basis::simplex)
      spreading_time = std::pow(chosen.resolved_sigma() * largest, 2) / (2 * alpha);
    const double pool_resolution = problem.scales.resolution_per_size * problem.pool_size;
    longest_lit_step =
      std::min(spreading_time / 4, Scales::step_share * std::pow(pool_resolution, 2) / alpha);

    const double share = SourceSamples::least_sigma / problem.scales.least_points,
                 size  = std::min(problem.pool_size, largest);
    smoothing          = {share * size,
                          share * std::min(size, part->top() - part->bottom()),
                          std::min(problem.trains.interval, longest_lit_step),
                          false};
  }

  std::shared_ptr<const Space>
  LayerPlan::space(const CellTree &cells) const
  {
    const Discretization &chosen = problem.setup.discretization;
    return std::make_shared<const Space>(part, cells, chosen.basis, chosen.degree);
  }
} // namespace saiga
