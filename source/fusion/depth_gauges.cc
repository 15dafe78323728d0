#include <saiga/base/parallel/share_out.h>
#include <saiga/fusion/depth_gauges.h>

#include "beam_grid.h"
#include "heat_profile.h"
#include "map_jobs.h"

namespace saiga
{
  namespace
  {
    Vec3
    in_plan(const Vec3 &point)
    {
      return {point.x, point.y};
    }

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
      Box box;
      for (const Vec3 &end : {gauge.from, gauge.to})
        for (const double side : {-1, 1})
          box.add(in_plan(end) + side * std::max(gauge.reach, lattice.size) * Vec3{1, 1});
      return box;
    }

    /// Reads the columns whose middles lie in a box.
    class GaugeObserver : public BeamGrid::Observer
    {
    public:
      GaugeObserver(const GridLevels &grids, const std::vector<DepthGauge> &gauges, const Box &box)
        : grids(grids)
        , lattice(grids.levels[0].lattice)
        , gauges(gauges)
        , box(box)
      {
        for (std::size_t g = 0; g < gauges.size(); ++g)
          if (box_of(gauges[g], lattice).squared_distance(box) == 0)
            waiting.push_back(g);
        std::sort(waiting.begin(), waiting.end(), [&](const std::size_t a, const std::size_t b) {
          return gauges[a].time > gauges[b].time;
        });
      }

      double
      last_time() const
      {
        return waiting.empty() ? -infinity : gauges[waiting[0]].time;
      }

      void
      stepped(BeamGrid &grid, const double time) override
      {
        for (; !waiting.empty() && gauges[waiting.back()].time <= time; waiting.pop_back())
          readings.push_back({waiting.back(), read(gauges[waiting.back()], grid.own_columns())});
      }

      struct Reading
      {
        std::size_t gauge;
        GaugeValue  value;
      };

      std::vector<Reading> readings;

    private:
      HeatProfile
      profile_of(const ColumnPool::Column &column, ColumnPool &pool) const
      {
        return {pool.row(column, columns::enthalpy), *column.shape, grids};
      }

      /// The greatest melting share between a @p column, which has its @p own, and its neighbours.
      /// The fit would turn the ripple of the columns' own values into a far larger one.
      double
      crest(const ColumnPool::Column &column,
            const double              own,
            const double              depth,
            ColumnPool               &pool) const
      {
        const auto fall_to = [&](const int i, const int j) {
          const ColumnPool::Column *const other = pool.find(column.i + i, column.j + j);
          return other != nullptr && other->shape->area == 1 ?
                   own - profile_of(*other, pool).melting_share(depth) :
                   -1;
        };
        double most = own;
        for (const int i : {0, 1})
          if (const double a = fall_to(i, 1 - i), b = fall_to(-i, i - 1); a > 0 && b > 0)
            most = std::max(most, own + (a - b) * (a - b) / (8 * (a + b)));
        return most;
      }

      GaugeValue
      read(const DepthGauge &gauge, ColumnPool &pool) const
      {
        // A column that a wall has left so little of only follows its neighbours.
        constexpr float least_area = 0.4F;
        // Only a column with this share of the most heat so far can lie beside a higher crest.
        constexpr double near_top = 0.97;
        // A column with 2 % less heat has a third of the weight.
        constexpr double steepness = 50;

        GaugeValue value;
        for (const ColumnPool::Column &column : pool.columns)
          if (const Vec3 point = lattice.point(column.i + 0.5, column.j + 0.5);
              box.squared_distance(point) == 0 && column.shape->area > least_area &&
              norm(point - nearest_on_segment(point, in_plan(gauge.from), in_plan(gauge.to))) <
                std::max(gauge.reach, lattice.size))
            {
              const HeatProfile profile = profile_of(column, pool);
              const bool        counts = gauge.reach == 0 || column.shape->thickness >= gauge.depth;
              const double      own    = counts ? profile.melting_share(gauge.depth) : 0;
              value                    = joined(value,
                             {profile.melted_depth(),
                              own > near_top * value.melting_share && gauge.reach > 0 ?
                                                   crest(column, own, gauge.depth, pool) :
                                                   own,
                                                 point.x,
                                                 point.y,
                                                 std::pow(own, steepness)});
            }
        return value;
      }

      const GridLevels              &grids;
      const Lattice                 &lattice;
      const std::vector<DepthGauge> &gauges;
      const Box                      box;

      /// The numbers of the gauges that are not yet read. The next one is last.
      std::vector<std::size_t> waiting;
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
      {
        wanted.add(box_of(gauge, grids.levels[0].lattice));
        lag = std::max(lag, gauge.lag);
      }
    for (GridLevel &level : grids.levels)
      level.lifetime = std::max(level.lifetime, least_lifetime * lag);

    const MapJobs jobs(grids, strokes, wanted, true);
    const auto    work = [&](const std::size_t j) {
      GaugeObserver observer(grids, gauges, jobs.lit[j].box);
      BeamGrid::run(grids, heat, strokes, jobs.lit[j].box, observer.last_time() + lag, observer);
      return std::move(observer.readings);
    };
    std::vector<GaugeValue> values(gauges.size());
    for (const auto &readings : share_out(jobs.lit.size(), 1, work))
      for (const auto &[gauge, value] : readings)
        values[gauge] = joined(values[gauge], value);
    return values;
  }
} // namespace saiga
