#include <saiga/geometry/inner_edges.h>
#include <saiga/simulation/mesh_problem.h>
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
                         sigma = std::hypot(std::sqrt(2 * alpha * age), setup.least_spot_radius()),
                         speed = norm(move.to - move.from) / (move.end - move.start);
            // The cold layer cuts the heat off at its peak, which is sharper than the heat itself.
            spots.push_back({move.at(time), 0, sigma / 3});
            time -= std::min(sigma / std::max(speed, 1e-30), sigma * sigma / alpha);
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
  } // namespace

  MeshProblem::MeshProblem(const Case &setup)
    : Problem(setup.path, setup.laser, setup.material, setup.discretization, setup.forcing)
    , setup(setup)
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
    const CoarseGrid grid = GridPlanner(*setup.part, path, setup.laser, material, cubic).plan();
    for (int d = 0; d < 3; ++d)
      for (const auto &[u, continuity] : grid.cuts[setup.part->topology().lines[0][d]])
        if (continuity <= 0 && u > 0 && u < 1)
          planes[d].push_back(setup.part->shape(0).position({u, u, u})[d]);
  }

  std::vector<std::vector<double>>
  MeshProblem::kinks(const Part &built) const
  {
    // A kink that is nearer than this share of the part to its side would leave a sliver.
    constexpr double margin = 1e-3;

    const Box box{built.shape(0).position({}), built.shape(0).position({1, 1, 1})};
    std::vector<std::vector<double>> lines(built.topology().n_lines);
    for (int d = 0; d < 3; ++d)
      for (const double plane : planes[d])
        if (const double u = box.unit_of(Vec3{plane, plane, plane})[d];
            u > margin && u < 1 - margin)
          lines[built.topology().lines[0][d]].push_back(u);
    return lines;
  }

  WallSurvey
  MeshProblem::survey(const int layer, const Part &built) const
  {
    const std::vector<Move>       moves = setup.moves_of_layer(layer);
    std::vector<WallSurvey::Spot> spots = hot_spots(setup, layer);
    if (pool_size < infinity)
      add_pools(setup, moves, pool_size, spots);
    WallSurvey walls(built, moves, setup.least_spot_radius(), spots);

    const std::size_t known = spots.size();
    if (minds_edges)
      add_inner_edges(setup, built, walls, spots);
    return spots.size() == known ? walls :
                                   WallSurvey(built, moves, setup.least_spot_radius(), spots);
  }
} // namespace saiga
