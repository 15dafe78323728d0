#pragma once

#include <saiga/geometry/inner_edges.h>
#include <saiga/windows/grids/coarse_grid.h>

#include <functional>
#include <map>

namespace saiga
{
  /// Adds knots to a grid, one at a time, where they take most from the error at its inner edges.
  ///
  /// Around an edge the temperature goes with r^(2/3). So the energy that a grid misses falls with
  /// the power 2/3 of the length that it resolves in each direction across the edge.
  class EdgeKnots
  {
  public:
    /// The @p flows around the @p edges are those of flows_around() on the @p even grid. All but
    /// these two must outlive us.
    EdgeKnots(const Part                   &part,
              const Discretization         &discretization,
              CoarseGrid                    even,
              const std::vector<InnerEdge> &edges,
              const std::vector<double>    &flows);

    /// Goes on from a grid that has the even one's knots.
    void
    start_from(CoarseGrid given);

    /// Until the error is below the @p aim, or no knot that helps @p is_affordable.
    void
    refine(double aim, const std::function<bool(const GridCost &)> &is_affordable);

    /// The largest share of the temperature, in any neighborhood, that the edges put wrong.
    double
    error() const;

    GridCost
    cost() const
    {
      return {part, discretization.degree, functions()};
    }

    CoarseGrid grid;

  private:
    /// A piece of an edge, as the three lines of its patch see it.
    struct EdgePiece
    {
      Triple lines;
      /// Its parameters, and those at which a kink would serve it.
      Vec3 u, kink;
      /// How far each direction runs across it: the squared sine of their angle.
      Vec3   across;
      double size;
      int    neighborhood;
      /// The error is this weight times miss().
      double weight = 1;
      /// The length that is resolved in each direction.
      Vec3 resolved{};
    };

    std::vector<double>
    functions() const;

    /// The length that the @p cuts of its line resolve at a piece, in the direction @p d.
    double
    resolved(const EdgePiece &piece, int d, const std::vector<Breakpoint> &cuts) const;

    static double
    miss(const EdgePiece &piece, const Vec3 &resolved);

    std::vector<double>
    errors_by_neighborhood() const;

    /// For each knot that might be added to a @p line, by its position and continuity, what it
    /// would gain.
    std::map<std::pair<double, int>, double>
    gains(int line, const std::vector<double> &urgencies) const;

    const Part            &part;
    const Discretization  &discretization;
    const Speeds           speeds;
    std::vector<EdgePiece> pieces;
    int                    n_neighborhoods = 0;
  };
} // namespace saiga
