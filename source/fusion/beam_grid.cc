#include "beam_grid.h"

#include <boost/range/algorithm_ext/erase.hpp>

#include "column_conditions.h"
#include "footprint.h"

namespace saiga
{
  struct BeamGrid::Job : ScanProblem
  {
    const Box      &box;
    double          end;
    const Observer &observer;
  };

  namespace
  {
    /// A level takes four steps in one of the next level's.
    constexpr std::int64_t substeps = 4;

    /// In steps: how often the columns are chosen, and how often their rim and their bottom are
    /// brought up to date. Heat needs hundreds of steps to cross the margin.
    constexpr std::int64_t steps_per_move = 16, steps_per_rim = 8, steps_per_bottom = 64;

    /// Where the beam enters a level's region, the pool has only the next level's detail. So the
    /// region reaches this many columns further than the margin.
    constexpr double run_up = 2;
  } // namespace

  BeamGrid::BeamGrid(const Job &job, const int number, BeamGrid *const parent)
    : grids(job.grids)
    , level(grids.levels[number])
    , region(widened(job.box, (level.margin + run_up) * level.lattice.size))
    , pool(grids,
           number,
           CellRange::around(level.lattice, region, 3),
           parent != nullptr ? &parent->pool : nullptr,
           job.heat.platform)
    , job(job)
    , parent(parent)
    , source(pool, grids.material)
    , conditions(conditions_of(pool, grids))
    , strokes(strokes_within(parent != nullptr ? parent->strokes : job.strokes, region))
  {
    if (const std::size_t from_root = grids.levels.size() - 1 - number;
        from_root < job.heat.levels.size())
      {
        is_fixed                      = job.heat.is_lasting;
        const auto &[columns, values] = job.heat.levels[from_root];
        for (std::size_t c = 0; c < columns.size(); ++c)
          if (const auto [i, j] = columns[c]; pool.range.contains(i, j))
            pool.add(i,
                     j,
                     is_fixed ? infinity : job.heat.time + level.lifetime,
                     &values[c * level.n_cells()]);
      }
    if (is_fixed || level.onset < job.heat.time)
      move_columns(0);
    if (number > 0)
      child.reset(new BeamGrid(job, number - 1, this)); // NOLINT: the constructor is private
    chill_top();
  }

  CutColumns
  BeamGrid::run(const ScanProblem &problem,
                const Box         &box,
                const double       end,
                const Observer    &observer)
  {
    const GridLevels &grids = problem.grids;
    const Job         job{problem, box, end, observer};
    BeamGrid          root(job, int(grids.levels.size()) - 1, nullptr);
    BeamGrid         *finest = &root;
    while (finest->child)
      finest = finest->child.get();

    const auto has_work = [&] {
      // A large pool may spread in from a stroke that only the next level has.
      for (const BeamGrid *grid = finest; grid != nullptr; grid = grid->parent)
        if (!grid->molten.empty() ||
            (grids.follows_freezing && grid == finest->parent &&
             (grid->next < grid->strokes.size() || !grid->current.empty())))
          return true;
      return finest->next < finest->strokes.size() || !finest->current.empty() ||
             (!finest->is_fixed && !finest->pool.columns.empty());
    };
    for (std::int64_t step = 0; root.time_of(step) < end && has_work(); ++step)
      if (root.is_busy(root.time_of(step + 1)))
        root.advance(step);
    if (observer.drop)
      for (const ColumnPool::Column &column : finest->pool.columns)
        observer.drop(column, finest->pool.row(column, columns::peak));
    return std::move(finest->pool.shapes);
  }

  double
  BeamGrid::time_of(const std::int64_t step) const
  {
    return job.heat.time + double(step) * level.step;
  }

  bool
  BeamGrid::is_busy(const double time) const
  {
    if (!is_fixed && time <= level.onset)
      return false;
    return !pool.columns.empty() || !current.empty() ||
           (parent != nullptr && !parent->molten.empty()) ||
           (next < strokes.size() && strokes[next].move.start < time) ||
           (child && child->is_busy(time));
  }

  void
  BeamGrid::advance(const std::int64_t step)
  {
    const double start = time_of(step), end = time_of(step + 1);
    if (start >= job.end || (!is_fixed && end <= level.onset))
      return;
    if (step >= next_move)
      move_columns(step);
    if (step % steps_per_rim == 0 && step > 0)
      pool.update_rim();

    if (child && child->is_busy(end))
      for (std::int64_t substep = 0; substep < substeps; ++substep)
        child->advance(substeps * step + substep);

    for (const Stroke *const stroke : current)
      if (stroke->move.start < end && stroke->move.end > start)
        source.add(*stroke, std::max(start, stroke->move.start), std::min(end, stroke->move.end));

    // The conditions change little in the short steps of the first two levels.
    if (const std::int64_t period = !child || !child->child ? steps_per_move : 1;
        conditions && step % period == 0)
      conditions(start, time_of(step + period));

    // The peaks change little in a step, so every other one will do.
    const bool has_peaks = !child && !grids.follows_freezing && step % 2 == 1;
    columns::kernels().step(pool.values(), pool.stencils, grids.law, rises, has_peaks);
    rises = rises == columns::first_rise ? columns::second_rise : columns::first_rise;
    if (!child && job.observer.stepped)
      job.observer.stepped(*this, end);
  }

  void
  BeamGrid::move_columns(const std::int64_t step)
  {
    next_move          = (step / steps_per_move + 1) * steps_per_move;
    const double start = time_of(step), end = time_of(next_move);
    const bool   is_finest = &level == grids.levels.data();

    boost::remove_erase_if(current, [&](const Stroke *one) { return one->move.end <= start; });
    for (; next < strokes.size() && strokes[next].move.start < end; ++next)
      if (strokes[next].move.end > start)
        current.push_back(&strokes[next]);

    Footprint footprint{level};
    for (const Stroke *const stroke : current)
      if (const Move &move = stroke->move; !is_fixed)
        footprint.add(move.at(std::max(start, move.start)),
                      move.at(std::min(end, move.end)),
                      [&](const int i, const int j) { keep(i, j, end + level.lifetime); });
    if (grids.follows_freezing || is_finest)
      keep_melt(end + (end - start) / 2);
    pool.fill_new();

    pool.drop_expired(start, [&](const ColumnPool::Column &column) {
      if (is_finest && job.observer.drop)
        job.observer.drop(column, pool.row(column, columns::peak));
    });
    pool.connect(end);
    if (step % steps_per_bottom == 0 && step > 0)
      pool.update_bottom();
    if (is_finest && job.observer.look)
      job.observer.look(*this, end);
  }

  void
  BeamGrid::keep(const int i, const int j, const double until)
  {
    if (pool.find(i, j) != nullptr ||
        (region.squared_distance(level.lattice.point(i + 0.5, j + 0.5)) == 0 &&
         pool.shapes(i, j).weights != nullptr))
      pool.keep(i, j, until);
  }

  void
  BeamGrid::keep_melt(const double until)
  {
    // In columns: a rim that stays this far from the melt does not disturb it.
    const int clearance = grids.follows_freezing ? 4 : 3;
    molten              = grids.follows_freezing ? pool.columns_above(grids.law.freezing()) :
                                                   pool.columns_above(grids.law.solidus, rises);
    for (const auto &[i, j] : molten)
      keep_around(i, j, clearance, until);
    if (parent != nullptr)
      for (const auto &[i, j] : parent->molten)
        keep_around(2 * i, 2 * j, 2, until);
  }

  void
  BeamGrid::keep_around(const int i, const int j, const int clearance, const double until)
  {
    const auto is_short = [&](const int a, const int b) {
      const ColumnPool::Column *const column = pool.find(a, b);
      return column != nullptr ? column->until < until :
                                 pool.range.contains(a, b) && pool.shapes(a, b).weights != nullptr;
    };
    if (is_short(i, j) || is_short(i + clearance, j) || is_short(i - clearance, j) ||
        is_short(i, j + clearance) || is_short(i, j - clearance))
      Footprint::disc(
        {i + 0.5, j + 0.5}, clearance + 1.5, [&](const int a, const int b) { keep(a, b, until); });
  }

  void
  BeamGrid::chill_top()
  {
    for (const ColumnPool::Column &column : pool.columns)
      for (int k = 0;
           column.shape->weights != nullptr && k < level.n_free && level.faces[k] < job.heat.fresh;
           ++k)
        {
          const double height = level.faces[k + 1] - level.faces[k],
                       solid  = column.shape->weights[ColumnShape::solid * level.n_cells() + k],
                       fresh  = column.shape->area *
                               std::min(job.heat.fresh - level.faces[k], height) / height,
                       warm = pool.row(column, columns::enthalpy)[k];
          pool.set(column,
                   k,
                   float(warm + (job.heat.platform - warm) * (fresh < solid ? fresh / solid : 1)));
        }
  }

  float
  BeamGrid::top_enthalpy(const Vec3 &point)
  {
    const Vec3 at = level.lattice.coordinates(point);
    if (const ColumnPool::Column *const column =
          pool.find(int(std::floor(at.x)), int(std::floor(at.y)));
        column != nullptr && column->shape->area > 0)
      return pool.row(*column, columns::enthalpy)[0];
    return parent != nullptr ? parent->top_enthalpy(point) : job.heat.platform;
  }
} // namespace saiga
