#include "column_field.h"

namespace saiga
{
  namespace
  {
    /// A cell with a smaller share of metal follows its neighbours too loosely for a cubic.
    constexpr float least_solid = 0.05F;

    constexpr float no_metal = std::numeric_limits<float>::quiet_NaN();

    /// Catmull and Rom's weights of four even points, at the share @p x of the middle span. Their
    /// curve has a continuous slope.
    std::array<float, 4>
    cubic_weights(const float x)
    {
      const float y = 1 - x;
      return {
        -x * y * y / 2, y * (1 + x * (1 - 1.5F * x)), x * (1 + y * (1 - 1.5F * y)), -x * x * y / 2};
    }

    /// The outer two count only where the inner two hold no metal.
    std::array<float, 4>
    linear_weights(const float x)
    {
      constexpr float least = 1e-3F;
      return {least * least, 1 - x + least, x + least, least * least};
    }

    /// A @p value, but no more than the @p hottest of the cells around it if that is mushy.
    float
    limited(const float value, const float hottest, const float mushy)
    {
      return hottest >= mushy && hottest < 0 ? std::min(value, hottest) : value;
    }
  } // namespace

  float
  edge_rise(const GridLevels &levels, const double offset)
  {
    return levels.law.rise(
      float(enthalpy_at(levels.material, levels.material.liquidus_temperature + offset)));
  }

  /// The top is adiabatic, so the cells above it are mirror images.
  ColumnField::DepthWeights::DepthWeights(const GridLevel &level, const double depth)
  {
    const std::vector<double> &z = level.centers;
    const int below = int(std::upper_bound(z.begin(), z.begin() + level.n_free, depth) - z.begin()),
              from  = std::min(below - 2, level.n_free - 3);
    const auto cell = [](const int k) {
      return k < 0 ? -1 - k : k;
    };
    const auto center = [&](const int k) {
      return k < 0 ? -z[cell(k)] : z[k];
    };

    first = std::max(from, 0);
    for (int k = from; k < from + 4; ++k)
      {
        double weight = 1;
        for (int other = from; other < from + 4; ++other)
          if (other != k)
            weight *= (depth - center(other)) / (center(k) - center(other));
        cubic[cell(k) - first] += float(weight);
      }
    const std::array<float, 4> inner = linear_weights(
      float(std::min((depth - center(below - 1)) / (center(below) - center(below - 1)), 1.)));
    linear[cell(below - 1) - first] += inner[1];
    linear[below - first] += inner[2];
  }

  float
  ColumnField::DepthWeights::operator()(const float *const cells, const float mushy) const
  {
    const float value =
      cubic[0] * cells[0] + cubic[1] * cells[1] + cubic[2] * cells[2] + cubic[3] * cells[3];
    if (value < 0)
      return value;
    if (!std::isnan(value))
      {
        float hottest = -std::numeric_limits<float>::infinity();
        for (int k = 0; k < 4; ++k)
          hottest = linear[k] > 0 ? std::max(hottest, cells[k]) : hottest;
        return limited(value, hottest, mushy);
      }
    float sum = 0, total = 0;
    for (int k = 0; k < 4; ++k)
      if (!std::isnan(cells[k]))
        {
          sum += linear[k] * cells[k];
          total += linear[k];
        }
    return sum / total;
  }

  bool
  ColumnField::profile(BeamGrid    &grid,
                       const Vec3  &point,
                       const int    first,
                       const int    past,
                       float *const values) const
  {
    const Vec3 at = grid.level.lattice.coordinates(point) - Vec3{0.5, 0.5};
    const int  i = int(std::floor(at.x)) - 1, j = int(std::floor(at.y)) - 1;
    const auto x = float(at.x - i - 1), y = float(at.y - j - 1);

    std::array<const float *, 16> rises{}, solids{};
    for (int c = 0; c < 16; ++c)
      {
        const int a = i + c % 4, b = j + c / 4;
        if (const ColumnPool::Column *const column = grid.pool.find(a, b);
            column != nullptr && column->shape->weights != nullptr)
          {
            rises[c]  = grid.pool.row(*column, grid.rises);
            solids[c] = column->shape->weights + ColumnShape::solid * grid.level.n_cells();
          }
        else if (!grid.pool.range.contains(a, b) || grid.pool.shapes(a, b).weights != nullptr)
          return false;
      }

    // Most columns share their shape. Above this cell, all of them are solid.
    int          whole = past;
    const float *known = nullptr;
    for (const float *const solid : solids)
      if (solid == nullptr)
        whole = first;
      else if (std::exchange(known, solid) != solid)
        whole = int(std::find_if(solid + first,
                                 solid + whole,
                                 [](const float share) { return share < least_solid; }) -
                    solid);

    std::fill_n(values, past - first, 0.F);
    const std::array<float, 4> along_i = cubic_weights(x), along_j = cubic_weights(y);
    for (int c = 0; c < 16; ++c)
      for (int k = first; k < whole; ++k)
        values[k - first] += along_i[c % 4] * along_j[c / 4] * (rises[c][k] - liquidus);
    for (int k = first; k < whole; ++k)
      if (float &value = values[k - first]; value >= 0)
        value = limited(
          value, std::max({rises[5][k], rises[6][k], rises[9][k], rises[10][k]}) - liquidus, mushy);

    const std::array<float, 4> near_i = linear_weights(x), near_j = linear_weights(y);
    for (int k = whole; k < past; ++k)
      {
        float sum = 0, total = 0;
        for (int c = 0; c < 16; ++c)
          if (solids[c] != nullptr)
            {
              const float weight = near_i[c % 4] * near_j[c / 4] * solids[c][k];
              sum += weight * (rises[c][k] - liquidus);
              total += weight;
            }
        values[k - first] = sum / total;
      }
    return true;
  }

  bool
  ColumnField::column(const int i, const int j, float *const values) const
  {
    const ColumnPool::Column *const found = finest.pool.find(i, j);
    if (found == nullptr || found->shape->weights == nullptr)
      return false;
    const int          n     = finest.level.n_cells();
    const float *const rises = finest.pool.row(*found, finest.rises);
    const float *const solid = found->shape->weights + ColumnShape::solid * n;
    for (int k = 0; k < n; ++k)
      values[k] = rises[k] - liquidus + (solid[k] < least_solid ? no_metal : 0);
    return true;
  }

  std::optional<float>
  ColumnField::at(const Vec3 &point) const
  {
    const double depth = std::abs(finest.grids.top - point.z);
    for (BeamGrid *grid = &finest; grid != nullptr; grid = grid->parent)
      if (depth <= grid->level.centers.back() || grid->parent == nullptr)
        {
          const DepthWeights   weights(grid->level, std::min(depth, grid->level.centers.back()));
          std::array<float, 4> cells{};
          if (profile(*grid, point, weights.first, weights.first + 4, cells.data()))
            {
              const float value = weights(cells.data(), mushy);
              return std::isnan(value) ? std::nullopt : std::optional(value);
            }
        }
    return std::nullopt;
  }

  Vec3
  ColumnField::gradient(const Vec3 &point) const
  {
    // In columns.
    constexpr double step = 0.1;

    ColumnField smooth = *this;
    smooth.mushy       = 0;

    Vec3 found;
    for (int d = 0; d < 3; ++d)
      {
        Vec3 way;
        way[d] = step * finest.level.lattice.size;
        if (const auto ahead = smooth.at(point + way), behind = smooth.at(point - way);
            ahead && behind)
          found[d] = (*ahead - *behind) / (2 * way[d]);
      }
    return found;
  }

  Box
  ColumnField::melt_bounds() const
  {
    Box box;
    for (const BeamGrid *grid = &finest; grid != nullptr; grid = grid->parent)
      for (const auto &[i, j] : grid->molten)
        box.add(grid->level.lattice.point(i + 0.5, j + 0.5));
    return box;
  }
} // namespace saiga
