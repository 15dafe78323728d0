#include "melt_intervals.h"

#include "freezing_front.h"

namespace saiga
{
  namespace
  {
    constexpr float unknown = std::numeric_limits<float>::quiet_NaN();

    /// One point of the grid.
    struct PointState
    {
      MeltWatch watch;

      /// In K/m: the length of the rise's gradient when it last fell below the liquidus.
      double gradient = 0;

      /// When it froze before that.
      double last_frozen = -infinity;
    };

    /// The grid's points under one point of the top, as far down as they have been warm.
    struct Plumb
    {
      int                     i, j;
      std::vector<PointState> points;
    };

    /// Follows the points of a grid through their meltings.
    struct Recorder
    {
      /// In spacings. A plane of the grid that is this little above the top lies on it.
      static constexpr double rounding = 1e-4;
      /// Points are read from this share of the enthalpy on at which melting begins.
      static constexpr float warm_share = 0.75F;

      const GridLevels &levels;
      const EventGrid  &grid;
      const GridLevel  &level = levels.levels[0];
      FreezingFront     front{levels};

      /// The index in z of the grid's highest plane in the layer.
      const int highest = int(std::floor((levels.top - grid.top) / grid.spacing + rounding));
      /// The enthalpy and the rise from which on points are read.
      const float warm      = warm_share * levels.law.freezing(),
                  warm_rise = levels.law.rise(warm) - levels.law.rise(levels.law.liquidus);

      /// By the columns of the finest level.
      struct Plumbs
      {
        std::vector<Plumb> plumbs;
        double             warm_at;
      };

      std::unordered_map<std::int64_t, Plumbs> active{};
      std::vector<ColumnField::DepthWeights>   depths{};
      std::vector<float>                       cells = std::vector<float>(level.n_cells());
      std::vector<MeltEvent>                   intervals{};

      /// The @p finest level has taken a step to a @p time.
      void
      operator()(BeamGrid &finest, const double time)
      {
        if (!front.is_due(time))
          return;
        const ColumnField                     field{finest};
        const std::vector<std::array<int, 2>> columns = finest.pool.columns_above(warm);
        front.read(field, columns);
        for (const auto &[i, j] : columns)
          if (const auto [entry, is_new] = active.try_emplace(column_key(i, j)); is_new)
            entry->second = {plumbs_in(i, j), time};
          else
            entry->second.warm_at = time;

        for (auto entry = active.begin(); entry != active.end();)
          {
            bool is_needed = entry->second.warm_at == time;
            for (Plumb &plumb : entry->second.plumbs)
              is_needed = follow(finest, field, plumb) || is_needed;
            entry = is_needed ? std::next(entry) : active.erase(entry);
          }
      }

      /// With those that have not ended.
      std::vector<MeltEvent>
      all()
      {
        for (auto &entry : active)
          for (Plumb &plumb : entry.second.plumbs)
            for (int k = 0; k < int(plumb.points.size()); ++k)
              if (PointState &point = plumb.points[k]; point.watch.is_open)
                close({plumb.i, plumb.j, highest - k}, point);
        for (MeltEvent &interval : intervals)
          if (interval.solidified < infinity)
            smooth(interval);
        return std::move(intervals);
      }

      /// Those that stand in the column (i, j).
      std::vector<Plumb>
      plumbs_in(const int i, const int j) const
      {
        const Vec3   middle = level.lattice.point(i + 0.5, j + 0.5) / grid.spacing;
        const double reach  = 0.71 * level.lattice.size / grid.spacing;

        std::vector<Plumb> found;
        for (int b = int(std::ceil(middle.y - reach)); b <= middle.y + reach; ++b)
          for (int a = int(std::ceil(middle.x - reach)); a <= middle.x + reach; ++a)
            if (const Vec3 at = level.lattice.coordinates(grid.position({a, b, 0}));
                grid.range.contains(a, b) && std::floor(at.x) == i && std::floor(at.y) == j)
              found.push_back({a, b, {}});
        return found;
      }

      /// Takes a new reading of its points, and returns whether any is open.
      bool
      follow(BeamGrid &finest, const ColumnField &field, Plumb &plumb)
      {
        const bool has_cells = field.profile(
          finest, grid.position({plumb.i, plumb.j, 0}), 0, level.n_cells(), cells.data());
        int warmest = level.n_free;
        while (has_cells && warmest >= 0 && !(cells[warmest] >= warm_rise))
          --warmest;
        const double warm_depth = warmest < 0 ? -infinity : level.faces[warmest + 1];

        bool is_any_open = false, is_warm = false;
        for (int k = 0;; ++k)
          {
            const Triple index{plumb.i, plumb.j, highest - k};
            const Vec3   position = grid.position(index);
            const double depth    = std::max(levels.top - position.z, 0.);
            if (k == int(plumb.points.size()))
              {
                if (depth > warm_depth && !is_warm)
                  return is_any_open;
                plumb.points.emplace_back();
              }
            if (k == int(depths.size()))
              depths.emplace_back(level, std::min(depth, level.centers.back()));

            const float rise  = has_cells && depth <= level.centers.back() ?
                                  depths[k](&cells[depths[k].first], field.mushy) :
                                  field.at(position).value_or(unknown);
            PointState &point = plumb.points[k];
            if (point.watch.rise >= 0 && rise < 0)
              point.gradient = norm(field.gradient(position));
            if (point.watch.read(front.band, front.before, front.now, rise))
              close(index, point);
            is_warm     = rise >= warm_rise && position.z > levels.stack->slabs()[0].bottom;
            is_any_open = is_any_open || point.watch.is_open;
          }
      }

      void
      close(const Triple &index, PointState &point)
      {
        const MeltWatch    &watch = point.watch;
        const FreezingBand &band  = front.band;

        // In crossing times. Where the melting range is far narrower than a cell, the interpolation
        // may pass the liquidus once more within so long of the front.
        constexpr double echo = 3;
        if (watch.solidified <
              std::exchange(point.last_frozen, watch.solidified) + echo * front.crossing_time ||
            !grid.has(grid.position(index)))
          return;
        if (watch.solidified == infinity)
          intervals.push_back({grid.position(index), watch.melted, infinity, 0, 0});
        else if (watch.exit_time > watch.entry_time && watch.solidified > watch.melted)
          intervals.push_back({grid.position(index),
                               watch.melted,
                               watch.solidified,
                               watch.cooling_rate(band),
                               point.gradient * 2 * band.half_width / (band.upper - band.lower)});
      }

      /// Takes the freezing from the front, as far as that can be trusted.
      void
      smooth(MeltEvent &interval) const
      {
        const auto passage = front.passage(interval.position, interval.melted, interval.solidified);
        if (!passage || passage->time <= interval.melted)
          return;
        const auto &[time, slowness, rate, trust] = *passage;
        interval.solidified += trust * (time - interval.solidified);
        interval.cooling_rate = rate;
        interval.gradient =
          std::pow(rate * norm(slowness), trust) * std::pow(interval.gradient, 1 - trust);
      }
    };
  } // namespace

  std::vector<MeltEvent>
  melt_intervals(const FreezingProblem &problem, const EventGrid &points, const double end)
  {
    // In radii of the pool. Melt that crosses a level's rim disturbs the freezing so far away.
    constexpr double overlap = 2.5;

    const CellRange   &range  = points.range;
    const PoolSection &pool   = problem.grids.pool;
    const Box          box    = widened({points.position({range.i, range.j, 0}),
                                         points.position({range.i + range.ni - 1, range.j + range.nj - 1, 0})},
                            overlap * std::sqrt(pool.half_width * pool.depth));
    const GridLevels   levels = problem.levels_for(box, -infinity);
    Recorder           recorder{levels, points};
    BeamGrid::run({levels, problem.heat, problem.strokes}, box, end, {std::ref(recorder)});
    return recorder.all();
  }
} // namespace saiga
