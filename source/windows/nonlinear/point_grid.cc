#include "point_grid.h"

#include <saiga/base/gauss.h>

#include "point_kernels.h"

namespace saiga
{
  namespace
  {
    std::size_t
    padded(const std::size_t n)
    {
      return (n + Dense<float>::padding - 1) / Dense<float>::padding * Dense<float>::padding;
    }

    /// The uncut cells of a @p layout in a @p range that are not @p taken. The range shrinks to
    /// them.
    std::vector<int>
    free_cells(const WindowDoFs &layout, const std::vector<char> &taken, Region::Range &range)
    {
      std::vector<int> found;
      Region::Range    around{range.patch, range.to, range.from};
      for (int cell = 0; cell < int(taken.size()); ++cell)
        {
          const auto &[address, prisms] = layout.cells()[cell];
          bool is_free = taken[cell] == 0 && !prisms && address.patch == range.patch;
          for (int d = 0; d < 3; ++d)
            is_free =
              is_free && address.index[d] >= range.from[d] && address.index[d] < range.to[d];
          if (!is_free)
            continue;
          found.push_back(cell);
          for (int d = 0; d < 3; ++d)
            {
              around.from[d] = std::min(around.from[d], address.index[d]);
              around.to[d]   = std::max(around.to[d], address.index[d] + 1);
            }
        }
      range = around;
      return found;
    }
  } // namespace

  PointGrid::Axis
  PointGrid::axis_of(const Levels::Line &line,
                     const int           first_cell,
                     const int           past_cell,
                     const Range         built,
                     const int           count)
  {
    const int order = line.basis.degree() + 1;

    Axis axis;
    axis.first_function = line.basis.first_function(first_cell);
    axis.n_functions    = line.basis.first_function(past_cell - 1) + order - axis.first_function;
    for (int cell = first_cell; cell < past_cell; ++cell)
      for (const auto &[x, weight] : gauss_rule(count))
        {
          const double lower = line.cuts[cell], upper = line.cuts[cell + 1],
                       from   = std::max(lower, built.least),
                       length = std::min(upper, built.most) - from;
          axis.parameters.push_back(from + x * length);
          axis.weights.push_back(weight * length);

          SpanValues values, slopes;
          line.basis.evaluate(cell, (from + x * length - lower) / (upper - lower), values, slopes);
          for (int a = 0; a < order; ++a)
            {
              axis.values.columns.push_back(line.basis.first_function(cell) + a -
                                            axis.first_function);
              axis.values.values.push_back(float(values[a]));
            }
          axis.values.starts.push_back(int(axis.values.columns.size()));
        }
    for (int function = 0; function < axis.n_functions; ++function)
      {
        for (int point = 0, at = 0; point < int(axis.n_points()); ++point, at += order)
          if (const int a = function - axis.values.columns[at]; a >= 0 && a < order)
            {
              axis.transposed.columns.push_back(point);
              axis.transposed.values.push_back(axis.values.values[at + a]);
            }
        axis.transposed.starts.push_back(int(axis.transposed.columns.size()));
      }
    return axis;
  }

  PointGrid::PointGrid(const WindowDoFs     &layout,
                       const BuiltPart      &built,
                       Region::Range         range,
                       const int             count,
                       const Vec3           &origin,
                       std::vector<char>    &taken,
                       AlignedVector<float> &weights)
  {
    const std::vector<int> cells = free_cells(layout, taken, range);
    if (cells.empty())
      return;

    const Levels &levels = layout.levels;
    const int     up     = levels.posture(range.patch).vertical;
    const Box    &solid  = built.parameters[range.patch];
    directions           = {tangents(2 * up)[0], tangents(2 * up)[1], up};
    for (int a = 0; a < 3; ++a)
      {
        const int d = directions[a];
        axes[a]     = axis_of(levels.line(layout.level, range.patch, d),
                          range.from[d],
                          range.to[d],
                          {solid.lower[d], solid.upper[d]},
                          count);
      }
    row_length   = padded(axes[0].n_points());
    n_rows       = std::size_t(axes[1].n_functions) * axes[2].n_functions;
    sheet_length = padded(n_rows);
    plan         = axes[1].n_points() * row_length;
    numbers.assign(axes[0].n_functions * sheet_length, -1);
    scratch_size =
      std::max({numbers.size(), row_length * sheet_length, axes[2].n_functions * plan});

    const std::vector<float> all   = place_points(layout, range.patch, origin);
    const std::size_t        first = weights.size();
    weights.resize(first + all.size());
    for (const int cell : cells)
      if (take_nodes(layout, cell))
        {
          taken[cell] = 1;
          Triple from{}, to{};
          for (int a = 0; a < 3; ++a)
            {
              const int d = directions[a];
              from[a]     = count * (layout.cells()[cell].address.index[d] - range.from[d]);
              to[a]       = from[a] + count;
            }
          for_each_index(from, to, [&](const Triple &i) {
            const std::size_t point = (i[2] * axes[1].n_points() + i[1]) * row_length + i[0];
            weights[first + point]  = all[point];
          });
        }
  }

  bool
  PointGrid::take_nodes(const WindowDoFs &layout, const int cell)
  {
    const Address                   &address = layout.cells()[cell].address;
    const int                        order   = layout.levels.degree() + 1;
    const std::array<std::size_t, 3> by_axis{sheet_length, 1, std::size_t(axes[1].n_functions)};

    std::array<std::size_t, 3> strides{};
    int                       *corner = numbers.data();
    for (int a = 0; a < 3; ++a)
      {
        const int d = directions[a];
        strides[d]  = by_axis[a];
        corner += by_axis[a] * (layout.levels.line(layout.level, address.patch, d)
                                  .basis.first_function(address.index[d]) -
                                axes[a].first_function);
      }

    const auto for_each_node = [&](const auto &visit) {
      const int *node = layout.nodes(cell);
      for (int k = 0; k < order; ++k)
        for (int j = 0; j < order; ++j)
          for (int i = 0; i < order; ++i)
            visit(corner[i * strides[0] + j * strides[1] + k * strides[2]], *node++);
    };
    bool clashes = false;
    for_each_node([&](const int known, const int node) { clashes |= known >= 0 && known != node; });
    if (!clashes)
      for_each_node([](int &known, const int node) { known = node; });
    return !clashes;
  }

  std::vector<float>
  PointGrid::place_points(const WindowDoFs &layout, const int patch, const Vec3 &origin)
  {
    const double       unit  = layout.unit;
    const NurbsVolume &shape = layout.levels.part().shape(patch);
    const auto         at    = [&](const std::array<std::size_t, 3> &index) {
      Vec3 u;
      for (int a = 0; a < 3; ++a)
        u[directions[a]] = axes[a].parameters[index[a]];
      return shape.evaluate(u);
    };

    // Where the patch is a plan that is drawn straight up, one layer of points tells all.
    const bool        is_extruded = layout.levels.posture(patch).is_extruded;
    const std::size_t n_heights   = axes[2].n_points();

    std::vector<Vec3>   points;
    std::vector<double> heights;
    std::vector<float>  weights(n_heights * plan);
    for (std::size_t k = 0; k < (is_extruded ? 1 : n_heights); ++k)
      for (std::size_t j = 0; j < axes[1].n_points(); ++j)
        for (std::size_t i = 0; i < row_length; ++i)
          if (i < axes[0].n_points())
            {
              const auto [position, jacobian] = at({i, j, k});
              weights[points.size()] =
                float(std::abs(determinant(jacobian)) * axes[0].weights[i] * axes[1].weights[j] *
                      axes[2].weights[k] / (unit * unit * unit));
              points.push_back(position);
            }
          else
            points.push_back(points.back());

    double lowest = 0;
    for (std::size_t k = 0; k < n_heights && is_extruded; ++k)
      {
        const auto [position, jacobian] = at({0, 0, k});
        const double thickness          = jacobian[directions[2]].z * axes[2].weights[k];
        lowest                          = k == 0 ? thickness : lowest;
        heights.push_back(position.z);
        for (std::size_t i = 0; i < plan; ++i)
          weights[k * plan + i] = weights[i] * float(thickness / lowest);
      }
    places.set(points, heights, origin);
    return weights;
  }

  void
  PointGrid::interpolate(const float *const nodes, float *const values) const
  {
    const auto   combine_rows = point_kernels().combine_rows;
    float *const a = scratch(0, scratch_size), *const b = scratch(1, scratch_size);

    for (std::size_t i = 0; i < numbers.size(); ++i)
      a[i] = numbers[i] >= 0 ? nodes[numbers[i]] : 0;
    combine_rows(axes[0].values, a, sheet_length, b);
    for (std::size_t row = 0; row < n_rows; ++row)
      {
        for (std::size_t i = 0; i < axes[0].n_points(); ++i)
          a[row * row_length + i] = b[i * sheet_length + row];
        std::fill(a + row * row_length + axes[0].n_points(), a + (row + 1) * row_length, 0.F);
      }
    for (std::size_t k = 0; int(k) < axes[2].n_functions; ++k)
      combine_rows(
        axes[1].values, a + k * axes[1].n_functions * row_length, row_length, b + k * plan);
    combine_rows(axes[2].values, b, plan, values);
  }

  void
  PointGrid::integrate(const float *const values, float *const nodes) const
  {
    const auto   combine_rows = point_kernels().combine_rows;
    float *const a = scratch(0, scratch_size), *const b = scratch(1, scratch_size);

    combine_rows(axes[2].transposed, values, plan, b);
    for (std::size_t k = 0; int(k) < axes[2].n_functions; ++k)
      combine_rows(
        axes[1].transposed, b + k * plan, row_length, a + k * axes[1].n_functions * row_length);
    for (std::size_t i = 0; i < axes[0].n_points(); ++i)
      {
        for (std::size_t row = 0; row < n_rows; ++row)
          b[i * sheet_length + row] = a[row * row_length + i];
        std::fill(b + i * sheet_length + n_rows, b + (i + 1) * sheet_length, 0.F);
      }
    combine_rows(axes[0].transposed, b, sheet_length, a);
    for (std::size_t i = 0; i < numbers.size(); ++i)
      if (numbers[i] >= 0)
        nodes[numbers[i]] += a[i];
  }
} // namespace saiga
