#pragma once

#include <saiga/fusion/enthalpy_law.h>
#include <saiga/fusion/strokes.h>
#include <saiga/geometry/coverage.h>

namespace saiga
{
  class Forcing;

  /// One level of the finite volumes that follow the beam. It consists of upright columns of cells
  /// that hang from the layer's top.
  struct GridLevel
  {
    /// The columns, seen from above.
    Lattice lattice;

    /// In m below the top: the upper face of each cell of a column and then the last one's lower,
    /// and where each cell's value lies.
    std::vector<double> faces, centers;

    /// The cells from this one on are boundary values: the platform's, or the next level's.
    int n_free = 0;

    /// In s: the step, and how long a column is kept after the beam has passed.
    double step = 0, lifetime = 0;

    /// In columns: how far to each side of the beam they reach.
    double margin = 0;

    /// An outline that stands for the part between two depths, in m.
    struct Section
    {
      const Outline *outline;
      double         from, to;
    };

    /// From the top down.
    std::vector<Section> sections;

    /// In s. The level has no columns before this time, unless they are among the initial heat's.
    double onset = -infinity;

    /// The number of cells in a column, which vector instructions take without a remainder.
    int
    n_cells() const
    {
      return int(centers.size());
    }

    /// Whether its boundary values are the platform's.
    bool
    ends_on_platform() const
    {
      return faces[n_free] == faces.back();
    }
  };

  /// The levels for one layer. Each has columns twice as wide and as deep as the one before, and
  /// four times its step. The first resolves the pool, and the last the heat of the whole layer.
  ///
  /// The lattice is skew to the layer's tracks, so that its columns sample all distances from them.
  struct GridLevels
  {
    /// For the @p strokes on the @p top of a @p stack, which must outlive us, from the time @p
    /// start on. The first level's cells are the @p coarseness times as large as by default:
    /// see Tolerances::fusion_factor.
    GridLevels(const std::vector<Stroke> &strokes,
               const Material            &material,
               const Stack               &stack,
               double                     top,
               double                     start,
               double                     coarseness);

    /// The same levels, below which lies a finer one. All are kept longer and reach further.
    GridLevels
    refined() const;

    /// A face's open share counts as at most this many times the solid share of the cells beside
    /// it. That keeps the explicit step stable in cut cells, however small.
    static constexpr double most_opening = 1.3;

    Material               material;
    EnthalpyLaw            law;
    const Stack           *stack;
    double                 top;
    PoolSection            pool{};
    std::vector<GridLevel> levels;

    /// Whether the levels end because the next one's cells would be higher than the part.
    bool is_drained = false;

    /// Whether each level keeps its columns around melt until that has frozen, and not only the
    /// first while it spreads.
    bool follows_freezing = false;

    /// The conditions. Without them the walls are adiabatic, and the platform keeps its
    /// temperature.
    const Forcing *forcing = nullptr;

  private:
    /// The level with columns of a @p width, and @p n_cells in each, whose first is @p height high.
    GridLevel
    level_of(double width, double height, int n_cells, const Vec3 &axis) const;
  };
} // namespace saiga
