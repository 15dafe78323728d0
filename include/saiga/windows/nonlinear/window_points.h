#pragma once

#include <saiga/algebra/band.h>
#include <saiga/windows/assembly/window_dofs.h>
#include <saiga/windows/nonlinear/curve.h>

namespace saiga
{
  struct PulseField;

  /// Where some points are: each point of a plan at each of some heights, the plan running fastest.
  struct PointPlaces
  {
    /// Two rows, for x and y. With a third for z there is one height, which has no meaning.
    Dense<float> plan;

    /// One row.
    Dense<float> heights;

    /// The middle and half the size of a box around each run of Dense::padding points of the plan.
    std::vector<std::pair<std::array<float, 3>, std::array<float, 3>>> runs;

    /// Sets the places to the @p points at the @p levels of z, or with no levels at their own z.
    /// They count from an @p origin.
    void
    set(const std::vector<Vec3> &points, const std::vector<double> &levels, const Vec3 &origin);

    /// With the padding.
    std::size_t
    size() const
    {
      return plan.stride() * heights.columns();
    }
  };

  /// Points of any pattern in some cells, with the cells' functions there.
  struct LoosePoints
  {
    struct Cell
    {
      /// WindowDoFs::nodes().
      const int *nodes;

      /// Its points.
      std::size_t first, past;
    };

    std::vector<Cell> cells;

    /// The number of functions in each direction of a cell.
    std::size_t order = 0;

    /// For each point, the products of the functions of the first two directions, and the functions
    /// of the last.
    Dense<float>       plan;
    std::vector<float> last;
  };

  class PointGrid;

  /// A quadrature on a window's volume or on its surface, for integrands that depend on the
  /// temperature. All weights are positive and all points lie in the part. The fitted rules of cut
  /// cells would not do: they are exact for polynomials only, and look outside the part.
  ///
  /// An array with a number for each point has size() entries, some of which are padding.
  class WindowPoints
  {
  public:
    /// Over the volume. Cells that are not cut take @p count Gauss points in each direction, and
    /// the others those of their @p solids. The layout must outlive us.
    WindowPoints(const WindowDoFs &layout, const BuiltPart &built, const Solids &solids, int count);

    /// With the given @p points for each cell of the @p layout, whose weights are taken times a
    /// @p factor.
    WindowPoints(const DoFMap                                &layout,
                 const std::vector<std::vector<VolumePoint>> &points,
                 double                                       factor);

    ~WindowPoints();

    std::size_t
    size() const
    {
      return weights.size();
    }

    /// Adds the @p fields to the @p values at the points.
    void
    add_fields(const std::vector<PulseField> &fields, float *values) const;

    /// Sets the @p values at the points to those of the field with a coefficient for each of the
    /// layout's @p nodes.
    void
    interpolate(const float *nodes, float *values) const;

    /// Adds the sum of the @p values at the points times each function to its entry of @p nodes.
    void
    integrate(const float *values, float *nodes) const;

    std::size_t
    bytes() const;

    /// A volume's are in the units of Window.
    AlignedVector<float> weights;

    /// Around the points.
    Box box;

  private:
    void
    set_loose(const DoFMap                                &layout,
              const std::vector<std::vector<VolumePoint>> &points,
              double                                       factor);

    /// The points of the grids come first, one grid after the other.
    std::vector<PointGrid> grids;
    LoosePoints            loose;
    PointPlaces            loose_places;
    Vec3                   origin;
  };
} // namespace saiga
