#include "alloy_pools.h"

#include "fusion/freezing_front.h"
#include "pool_trace.h"

namespace saiga
{
  namespace
  {
    /// The problem's strokes, with the @p pulses in their place from @p start to @p end.
    std::vector<Stroke>
    pulsed_strokes(const FreezingProblem &problem,
                   const PulseTrains     &pulses,
                   const double           start,
                   const double           end)
    {
      // In s. A pulse is a stroke that is far shorter than any step.
      constexpr double instant = 1e-10;

      std::vector<Stroke> brief, all;
      for (const PulseTrain &train : pulses.during(start - time_slack(start), end))
        for (std::int64_t n = 0; n < train.count; ++n)
          {
            Pulse        pulse = train[double(n)];
            const double first = std::max(pulse.time, start);
            const Move   move{first, first + instant, pulse.position, pulse.position, 0};
            pulse.energy /= move.end - move.start;
            pulse.speed = 0;
            if (std::abs(pulse.position.z - problem.grids.top) <= problem.grids.stack->slack())
              brief.push_back({move, pulse});
          }
      for (const Stroke &stroke : problem.strokes)
        if (stroke.move.start < start)
          {
            Move &move = all.emplace_back(stroke).move;
            move.to    = move.at(std::min(move.end, start));
            move.end   = std::min(move.end, start);
          }
      brief = cut_at_walls(brief, *problem.grids.stack, problem.grids.top);
      all.insert(all.end(), brief.begin(), brief.end());
      return all;
    }

    /// Adds a box that reaches a @p margin beyond the @p given one, and joins those that meet.
    void
    add_box(std::vector<Box> &boxes, const Box &given, const double margin)
    {
      Box box = widened(given, margin);
      for (std::size_t b = boxes.size(); b-- > 0;)
        if (box.squared_distance(boxes[b]) == 0)
          {
            box.add(boxes[b]);
            boxes.erase(boxes.begin() + std::ptrdiff_t(b));
            b = boxes.size();
          }
      boxes.push_back(box);
    }

    /// Traces the pools in one box as their times come, and mends their ends afterwards.
    struct PoolObserver
    {
      const AlloyPools          &request;
      const GridLevels          &levels;
      const std::vector<double> &times;
      /// The strokes that tell the pools' lasers.
      const std::vector<Stroke> &recent;
      FreezingFront              front{levels};

      /// The number of the next time, and the pools so far with those of theirs.
      std::size_t                                     next = 0;
      std::vector<std::pair<std::size_t, TracedPool>> found{};
      /// Around all melt at each of the times, also beyond the box.
      std::vector<Box> melt{};

      /// After each step.
      void
      operator()(BeamGrid &grid, const double time)
      {
        const ColumnField field{grid};
        if (time > times.front() - request.problem.run_on() && front.is_due(time))
          front.read(field, grid.pool.columns_above(levels.law.freezing()));
        for (; next < times.size() && times[next] < time; ++next)
          if (times[next] > time - 2 * levels.levels[0].step)
            {
              trace(field, grid.pool);
              melt.push_back(field.melt_bounds());
            }
      }

      /// Appends to the @p pools of each time.
      void
      add_to(std::vector<std::vector<MeltPool>> &pools) const
      {
        for (auto [number, measured] : found)
          {
            // The interpolation may leave a speck of melt behind the front.
            auto &[pool, ends] = measured;
            if (pool.width < 2 * levels.levels[0].lattice.size &&
                front.has_frozen(pool.center, times[number]))
              continue;
            const Vec3 along = ends[1] - ends[0];
            for (int e = 0; e < 2 && norm(along) > 0; ++e)
              {
                const Vec3 outward = (e == 0 ? -1 : 1) / norm(along) * along,
                           tail    = front.tail(ends[e], outward, times[number]);
                if (is_inside(tail))
                  pool.length += dot(tail - ends[e], outward);
              }
            pool.length = std::max(pool.length, pool.width);
            pools[number].push_back(pool);
          }
      }

      bool
      is_inside(const Vec3 &point) const
      {
        return request.part == nullptr || request.part->locate(point, MeltView::tolerance);
      }

      void
      trace(const ColumnField &field, ColumnPool &pool)
      {
        const Material &material    = levels.material;
        const Lattice  &lattice     = levels.levels[0].lattice;
        const double    molten      = material.rise_of(request.edge);
        const auto      temperature = [&](const Vec3 &point) -> std::optional<double> {
          const auto rise = is_inside(point) ? field.at(point) : std::nullopt;
          return rise ? std::optional(material.temperature_of(molten + *rise)) : std::nullopt;
        };
        // The cells are cheap to ask, so edges are found closely.
        const MeltView view{temperature, request.edge, FreezingBand::half_width, 0.01};

        // A small pool may lie between the columns' middles, so the hottest is climbed from.
        std::vector<MeltView::SampledPoint> seeds;
        for (const auto &[i, j] : pool.columns_above(levels.law.freezing()))
          seeds.push_back(view.at(lattice.point(i + 0.5, j + 0.5) + Vec3{0, 0, levels.top}));
        std::sort(seeds.begin(), seeds.end(), [](const auto &a, const auto &b) {
          return a.excess > b.excess;
        });
        if (!seeds.empty())
          seeds[0] = view.climb(seeds[0], lattice.size / 2);

        std::vector<WarmPlace> places;
        for (const MeltView::SampledPoint &seed : seeds)
          if (seed.is_molten())
            places.push_back({seed.position, lattice.size});

        std::vector<Pulse> pulses;
        for (const Stroke &stroke : recent)
          if (stroke.move.start <= times[next] + time_slack(times[next]))
            {
              Pulse &pulse   = pulses.emplace_back(stroke.source);
              pulse.time     = std::min(stroke.move.end, times[next]);
              pulse.position = stroke.move.at(pulse.time);
            }
        const PoolGrid grid{request.spacing > 0 ? request.spacing : lattice.size, SIZE_MAX};
        for (const TracedPool &traced : trace_pools(view, places, grid, pulses))
          found.emplace_back(next, traced);
      }
    };
  } // namespace

  std::vector<std::vector<MeltPool>>
  AlloyPools::at(const std::vector<double> &times, const std::vector<Vec3> &seeds) const
  {
    // In lifetimes of a pool: melt is sought where the beams have been for so long.
    constexpr double memory = 3;
    // The boxes grow so many times to hold a pool that is larger than that.
    constexpr int most_rounds = 6;

    const double start =
                   std::max(times.front() - memory * problem.pool_lifetime(), problem.heat.time),
                 end = times.back() + problem.run_on();
    const std::vector<Stroke> pulsed =
      pulses != nullptr ? pulsed_strokes(problem, *pulses, start, end) : std::vector<Stroke>();
    const std::vector<Stroke> &strokes = pulses != nullptr ? pulsed : problem.strokes;

    const GridLevel    &first  = problem.grids.levels[0];
    double              margin = first.margin * first.lattice.size;
    std::vector<Box>    boxes;
    std::vector<Stroke> recent;
    for (const Stroke &stroke : problem.strokes)
      if (const Move &move = stroke.move; move.end > start && move.start <= times.back())
        {
          Box way;
          way.add(move.at(std::max(move.start, start)));
          way.add(move.at(std::min(move.end, times.back())));
          add_box(boxes, way, margin);
          recent.push_back(stroke);
        }
    for (const Vec3 &seed : seeds)
      add_box(boxes, {seed, seed}, margin);

    for (int round = 0;; ++round, margin *= 2)
      {
        std::vector<std::vector<MeltPool>> pools(times.size());
        std::vector<Box>                   beyond;
        for (const Box &box : boxes)
          {
            GridLevels levels = problem.levels_for(box, times.front(), is_coarse);
            levels.material.liquidus_temperature = edge;
            PoolObserver observer{*this, levels, times, recent};
            BeamGrid::run({levels, problem.heat, strokes}, box, end, {std::ref(observer)});
            observer.add_to(pools);
            for (const Box &melt : observer.melt)
              if (melt.size().x >= 0 &&
                  box.squared_distance(melt.lower) + box.squared_distance(melt.upper) > 0)
                beyond.push_back(melt);
          }
        if (beyond.empty() || round == most_rounds)
          return pools;
        for (const Box &melt : beyond)
          add_box(boxes, melt, 2 * margin);
      }
  }
} // namespace saiga
