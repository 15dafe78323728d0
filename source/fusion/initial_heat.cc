#include <saiga/base/parallel/share_out.h>
#include <saiga/fusion/initial_heat.h>

#include <set>

#include "cut_columns.h"
#include "footprint.h"

namespace saiga
{
  namespace
  {
    using Columns = std::vector<std::array<int, 2>>;

    /// The columns around the strokes that start before a time. Nothing if they pass the @p limit.
    std::optional<Columns>
    columns_around(const GridLevel           &level,
                   const std::vector<Stroke> &strokes,
                   const double               before,
                   const double               limit)
    {
      std::set<std::array<int, 2>> found;
      auto                         next = found.end();
      Footprint                    footprint{level};
      for (const Stroke &stroke : strokes)
        if (const Move &move = stroke.move; move.start < before)
          {
            footprint.add(
              move.from, move.at(std::min(move.end, before)), [&](const int i, const int j) {
                next = std::next(found.insert(next, {j, i}));
              });
            if (double(found.size()) > limit)
              return std::nullopt;
          }
      Columns columns;
      for (const auto &[j, i] : found)
        columns.push_back({i, j});
      return columns;
    }

    std::vector<float>
    values_of(const GridLevels               &grids,
              const GridLevel                &level,
              const Columns                  &columns,
              const InitialHeat              &heat,
              const InitialHeat::Temperature &temperature)
    {
      if (columns.empty())
        return {};
      Box box;
      for (const auto &[i, j] : columns)
        box.add(level.lattice.point(i, j));
      CutColumns                 shapes(level, 1, CellRange::around(level.lattice, box, 1));
      std::vector<const float *> weights;
      for (const auto &[i, j] : columns)
        weights.push_back(shapes(i, j).weights);

      const int  n     = level.n_cells();
      const auto found = share_out(columns.size(), 8, [&](const std::size_t c) {
        // A cell without a temperature of its own takes that of the one below.
        std::vector<double> values(n, heat.platform);
        for (int k = n - 1; k >= 0 && weights[c] != nullptr; --k)
          {
            const double height = level.faces[k + 1] - level.faces[k];
            const Vec3   point  = level.lattice.point(columns[c][0] + 0.5, columns[c][1] + 0.5) +
                               Vec3{0, 0, grids.top - std::max(level.centers[k], heat.fresh)};
            std::optional<double> own;
            if (height > 0 && weights[c][ColumnShape::solid * n + k] > 0 &&
                !(own = temperature(point, grids.stack->slack())))
              own = temperature(point, std::hypot(level.lattice.size, height / 2));
            values[k] = own ? enthalpy_at(grids.material, *own) : values[std::min(k + 1, n - 1)];
          }
        return values;
      });

      std::vector<float> all;
      for (const std::vector<double> &values : found)
        all.insert(all.end(), values.begin(), values.end());
      return all;
    }
  } // namespace

  InitialHeat
  InitialHeat::sample(const GridLevels          &grids,
                      const std::vector<Stroke> &strokes,
                      const double               time,
                      const double               fresh,
                      const Temperature         &temperature)
  {
    // A level is sampled if it has no more columns than this for each of the first level's that the
    // beam passes, and kept if its steps cost no more than a few percent of that level's.
    constexpr double columns_per_column = 0.03, fewest_columns = 400, most_columns = 30'000,
                     steps_per_step = 50;

    double length = 0, lit = 0, end = time;
    for (const Stroke &stroke : strokes)
      {
        length += norm(stroke.move.to - stroke.move.from);
        lit += stroke.move.end - stroke.move.start;
        end = std::max(end, stroke.move.end);
      }

    InitialHeat heat{{}, true, time, fresh, 0};
    const Slab &lowest = grids.stack->slabs()[0];
    const Vec3 &corner = lowest.outline->loops()[0][0];
    if (const auto found =
          temperature({corner.x, corner.y, lowest.bottom}, grids.levels[0].lattice.size))
      heat.platform = float(enthalpy_at(grids.material, *found));

    const GridLevel &first = grids.levels[0];
    for (auto level = grids.levels.rbegin(); level != grids.levels.rend() && heat.is_lasting;
         ++level)
      {
        const double affordable = steps_per_step * lit / first.step * level->step / (end - time);
        const bool   is_root    = heat.levels.empty();
        auto         columns    = columns_around(
          *level,
          strokes,
          infinity,
          is_root ? (grids.is_drained ? std::min(affordable, most_columns) : infinity) :
                               std::min(affordable,
                             std::clamp(columns_per_column * length / first.lattice.size,
                                        fewest_columns,
                                        most_columns)));
        if (!columns && !is_root)
          break;
        if (!columns)
          {
            heat.is_lasting = false;
            columns         = columns_around(*level, strokes, time + level->lifetime, infinity);
          }
        heat.levels.push_back({*columns, values_of(grids, *level, *columns, heat, temperature)});
      }
    return heat;
  }
} // namespace saiga
