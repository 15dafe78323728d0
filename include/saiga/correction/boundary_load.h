#pragma once

#include <saiga/analytic/facet_batch.h>
#include <saiga/conditions/forcing.h>
#include <saiga/space/quadrature.h>

namespace saiga
{
  class PointSourceFunction;

  /// What T̃ asks of T̂ on this rank's share of the boundary: the opposite flux where the flux is
  /// given, and the opposite value where the temperature is. The cells are dealt out in turn,
  /// whoever owns them, since the work is near the beam.
  class BoundaryLoad
  {
  public:
    /// The @p forcing tells the kind of condition on each boundary id.
    BoundaryLoad(const Space &space, const WallSurvey &survey, const Forcing &forcing);

    /// Adds @p factor times the integral of the load f of T̃, the @p analytic function, from @p
    /// start to @p end, to @p dof_loads. Returns what T̃ takes out through the surfaces whose
    /// temperature is fixed: the integral there of -∂T̃/∂n, less the load.
    double
    add(const PointSourceFunction &analytic,
        double                     start,
        double                     end,
        double                     factor,
        std::vector<double>       &dof_loads) const;

    /// The integral of the fields over the part, by the divergence theorem. Their centres must
    /// lie in the plane of the top.
    double
    volume_integral(const Gaussians &fields) const;

  private:
    struct Tile
    {
      bool fixes_temperature = false;
      /// With their areas as vectors.
      FacetBatch       points;
      std::vector<int> nodes;
      /// From a number at each point to the loads on the nodes.
      std::shared_ptr<const Dense<float>> shapes;
    };

    /// What the fields put on each tile.
    struct Loads
    {
      /// Where the fields reach it, a tile's loads start at its offset.
      std::vector<float>  values;
      std::vector<double> outflows;
      std::vector<char>   is_reached;
    };

    /// A run of tiles. Group g is halved into the groups 2g + 1 and 2g + 2.
    struct Group
    {
      std::size_t begin = 0, end = 0;
      Box         box;
    };

    static Tile
    make_tile(const Space &space, int cell, const Facet &facet, bool fixes_temperature);
    void
    share_shapes();
    void
    number_nodes(const Space &space);
    void
    arrange(std::size_t group, std::size_t begin, std::size_t end);
    void
    visit(std::size_t group, const Gaussians &fields, Loads &loads) const;

    std::vector<Tile>  tiles;
    std::vector<Group> groups;
    /// For each load, its node, numbered among those on the boundary. Tile t has the loads from
    /// offsets[t] on, and its padding goes to node 0.
    std::vector<int>         load_nodes;
    std::vector<std::size_t> offsets{0};
    int                      n_nodes = 1;
    /// The degrees of freedom on the boundary, and their weights in its nodes, in compressed rows.
    std::vector<int>    dofs, term_starts{0}, term_nodes;
    std::vector<double> term_weights;
  };
} // namespace saiga
