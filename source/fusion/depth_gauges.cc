#include <saiga/base/parallel/share_out.h>
#include <saiga/fusion/depth_gauges.h>

#include "beam_grid.h"
#include "heat_profile.h"
#include "map_jobs.h"

namespace saiga
{
  namespace
  {
    GaugeValue
    joined(const GaugeValue &a, const GaugeValue &b)
    {
      const double share = b.weight > 0 ? b.weight / (a.weight + b.weight) : 0;
      return {std::max(a.melted_depth, b.melted_depth),
              std::max(a.melting_share, b.melting_share),
              a.x + share * (b.x - a.x),
              a.y + share * (b.y - a.y),
              a.weight + b.weight};
    }

    /// What the columns of a @p gauge lie in.
    Box
    box_of(const DepthGauge &gauge, const Lattice &lattice)
    {
      Box box{gauge.from, gauge.from};
      box.add(gauge.to);
      return widened(box, std::max(gauge.reach, lattice.size));
    }

    HeatProfile
    profile_of(const ColumnPool::Column &column, BeamGrid &grid)
    {
      return {grid.pool.row(column, columns::enthalpy), *column.shape, grid.grids};
    }

    /// The greatest melting share between a @p column, which has its @p own, and its neighbours.
    /// The fit would turn the ripple of the columns' own values into a far larger one.
    double
    crest(const ColumnPool::Column &column, const double own, const double depth, BeamGrid &grid)
    {
      const auto fall_to = [&](const int i, const int j) {
        const ColumnPool::Column *const other = grid.pool.find(column.i + i, column.j + j);
        return other != nullptr && other->shape->area == 1 ?
                 own - profile_of(*other, grid).melting_share(depth) :
                 -1;
      };
      double most = own;
      for (const int i : {0, 1})
        if (const double a = fall_to(i, 1 - i), b = fall_to(-i, i - 1); a > 0 && b > 0)
          most = std::max(most, own + (a - b) * (a - b) / (8 * (a + b)));
      return most;
    }

    /// From the columns whose middles lie in a @p box.
    GaugeValue
    read(const DepthGauge &gauge, BeamGrid &grid, const Box &box)
    {
      // A column that a wall has left so little of only follows its neighbours.
      constexpr float least_area = 0.4F;
      // Only a column with this share of the most heat so far can lie beside a higher crest.
      constexpr double near_top = 0.97;
      // A column with 2 % less heat has a third of the weight.
      constexpr double steepness = 50;

      const Lattice &lattice = grid.level.lattice;
      const Vec3     from{gauge.from.x, gauge.from.y}, to{gauge.to.x, gauge.to.y};
      GaugeValue     value;
      for (const ColumnPool::Column &column : grid.pool.columns)
        if (const Vec3 point = lattice.point(column.i + 0.5, column.j + 0.5);
            box.squared_distance(point) == 0 && column.shape->area > least_area &&
            norm(point - nearest_on_segment(point, from, to)) < std::max(gauge.reach, lattice.size))
          {
            const HeatProfile profile = profile_of(column, grid);
            const bool        counts  = gauge.reach == 0 || column.shape->thickness >= gauge.depth;
            const double      own     = counts ? profile.melting_share(gauge.depth) : 0;
            value                     = joined(value,
                           {profile.melted_depth(),
                            own > near_top * value.melting_share && gauge.reach > 0 ?
                                                  crest(column, own, gauge.depth, grid) :
                                                  own,
                                                point.x,
                                                point.y,
                                                std::pow(own, steepness)});
          }
      return value;
    }

    /// What one box gives to the gauge with that number.
    struct Reading
    {
      std::size_t gauge;
      GaugeValue  value;
    };
  } // namespace

  std::vector<GaugeValue>
  read_gauges(GridLevels                     grids,
              const InitialHeat             &heat,
              const std::vector<Stroke>     &strokes,
              const std::vector<DepthGauge> &gauges)
  {
    // In lags. The columns must still be there when they are read.
    constexpr double least_lifetime = 1.5;

    Box    wanted;
    double lag = 0;
    for (const DepthGauge &gauge : gauges)
      if (gauge.depth > 0)
        {
          wanted.add(box_of(gauge, grids.levels[0].lattice));
          lag = std::max(lag, gauge.lag);
        }
    for (GridLevel &level : grids.levels)
      level.lifetime = std::max(level.lifetime, least_lifetime * lag);

    const MapJobs jobs({grids, heat, strokes}, wanted, true);
    const auto    work = [&](const std::size_t j) {
      const Box           &box = jobs.lit[j].box;
      std::vector<Reading> readings;
      for (std::size_t g = 0; g < gauges.size(); ++g)
        if (gauges[g].depth > 0 &&
            box_of(gauges[g], grids.levels[0].lattice).squared_distance(box) == 0)
          readings.push_back({g, {}});
      std::sort(readings.begin(), readings.end(), [&](const Reading &a, const Reading &b) {
        return gauges[a.gauge].time < gauges[b.gauge].time;
      });

      auto       next    = readings.begin();
      const auto stepped = [&](BeamGrid &grid, const double time) {
        for (; next != readings.end() && gauges[next->gauge].time <= time; ++next)
          next->value = read(gauges[next->gauge], grid, box);
      };
      if (!readings.empty())
        BeamGrid::run(
          {grids, heat, strokes}, box, gauges[readings.back().gauge].time + lag, {stepped});
      return readings;
    };
    std::vector<GaugeValue> values(gauges.size());
    for (const auto &readings : share_out(jobs.lit.size(), 1, work))
      for (const auto &[gauge, value] : readings)
        values[gauge] = joined(values[gauge], value);
    return values;
  }
} // namespace saiga
