#pragma once

#include <saiga/windows/nonlinear/window_points.h>

namespace saiga
{
  /// The Gauss points of a box of cells in one patch. They form a tensor-product grid, so a field
  /// is evaluated one direction at a time, at a few operations for each point. The points run
  /// fastest along the first tangent of the top, and slowest along the vertical.
  class PointGrid
  {
  public:
    /// Takes those of the layout's cells in a @p range that are not cut and not @p taken yet, and
    /// marks them. A cell is left out if it has another node for a function than its neighbours, as
    /// beyond a gap. Appends the weights to @p weights. Places count from an @p origin.
    PointGrid(const WindowDoFs     &layout,
              const BuiltPart      &built,
              Region::Range         range,
              int                   count,
              const Vec3           &origin,
              std::vector<char>    &taken,
              AlignedVector<float> &weights);

    /// See WindowPoints.
    void
    interpolate(const float *nodes, float *values) const;

    void
    integrate(const float *values, float *nodes) const;

    std::size_t
    bytes() const
    {
      return sizeof(int) * numbers.size() +
             sizeof(float) * places.plan.rows() * places.plan.stride();
    }

    /// Empty if no cell was taken.
    PointPlaces places;

  private:
    /// The points along one direction.
    struct Axis
    {
      /// Their parameters, and their weights in those.
      std::vector<double> parameters, weights;

      int first_function = 0, n_functions = 0;

      /// The functions at the points, and the transpose.
      SparseRows values, transposed;

      std::size_t
      n_points() const
      {
        return parameters.size();
      }
    };

    static Axis
    axis_of(const Levels::Line &line, int first_cell, int past_cell, Range built, int count);

    /// Enters the nodes of a @p cell, unless they clash with those that are there.
    bool
    take_nodes(const WindowDoFs &layout, int cell);

    /// Sets the places, and returns the weights of all points as if all cells were taken.
    std::vector<float>
    place_points(const WindowDoFs &layout, int patch, const Vec3 &origin);

    /// The patch's direction of each axis.
    Triple              directions{};
    std::array<Axis, 3> axes;

    /// The padded lengths of a row of points along the first axis, and of the functions of the
    /// other two.
    std::size_t row_length = 0, sheet_length = 0;

    /// The number of those functions, of the points in one plan, and of the most that lie between
    /// two directions.
    std::size_t n_rows = 0, plan = 0, scratch_size = 0;

    /// The node of each function, or -1, with a sheet for each function of the first axis.
    std::vector<int> numbers;
  };
} // namespace saiga
