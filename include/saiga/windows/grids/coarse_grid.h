#pragma once

#include <saiga/geometry/part.h>
#include <saiga/scan/path.h>
#include <saiga/spline/cell_tree.h>
#include <saiga/windows/scales.h>

namespace saiga
{
  /// The most metres that a unit of each line's parameter covers, in bins along it.
  class Speeds
  {
  public:
    explicit Speeds(const Part &part);

    double
    operator()(const int line, const double u) const
    {
      return bins[line][std::min(int(u * n_bins), n_bins - 1)];
    }

    /// In m, between two parameters.
    double
    length(int line, double from, double to) const;

  private:
    static constexpr int             n_bins = 64;
    std::vector<std::vector<double>> bins;
  };

  /// The knots of level 0.
  struct CoarseGrid
  {
    /// In m. Few cells are longer, and none by much.
    double size = 0;
    /// For each line of the part's topology.
    std::vector<std::vector<Breakpoint>> cuts;

    /// Whether heat flows around an upright inner edge whose faces do not follow the grid. No kink
    /// resolves that, so the short cells around it stay shorter than the others on every level.
    bool has_turned_edges = false;
  };

  /// Cells of about @p size on the whole of a part.
  CellTree
  even_cells(const Part &part, Discretization discretization, double size);

  /// Those cells, with a kink along z where the legs of a sliced part merge.
  CoarseGrid
  even_grid(const Part &part, const Discretization &discretization, double size);

  /// The size of the matrices on a grid, roughly.
  struct GridCost
  {
    /// With these numbers of @p functions on the lines.
    GridCost(const Part &part, int degree, const std::vector<double> &functions);

    /// Of a factor, and of a factorization.
    double entries, operations;
  };

  /// The size of an even level 0: the finest that is cheap beside the windows. @p lit_time is that
  /// of the longest layer, in s.
  double
  affordable_size(const Part           &part,
                  const Discretization &discretization,
                  double                diffusivity,
                  double                lit_time);
} // namespace saiga
