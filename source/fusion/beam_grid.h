#pragma once

#include <saiga/fusion/initial_heat.h>

#include "column_source.h"

namespace saiga
{
  /// One of the GridLevels in time: explicit finite volumes for the enthalpy, on the columns that a
  /// beam has lately come near. It holds the finer levels.
  ///
  /// Every level takes all of the beams' heat. A level gives the next finer one its first values
  /// and its boundary values, and nothing flows back. So only the columns around a given box are
  /// needed.
  class BeamGrid
  {
  public:
    /// What the finest level shows of itself. Each function may be left empty.
    struct Observer
    {
      /// The grid has taken a step to a time.
      std::function<void(BeamGrid &, double)> stepped{};
      /// The grid is about to go on until a time.
      std::function<void(BeamGrid &, double)> look{};
      /// A column is dropped, whose cells had those peaks of the enthalpy. In the end all are.
      std::function<void(const ColumnPool::Column &, const float *)> drop{};
    };

    /// Solves a @p problem from the time of its initial heat to the @p end, accurately within a
    /// @p box. Returns the shapes of the finest level's columns.
    static CutColumns
    run(const ScanProblem &problem, const Box &box, double end, const Observer &observer);

    /// The enthalpy at the top near a @p point, from the finest level that has a column there.
    float
    top_enthalpy(const Vec3 &point);

    const GridLevels &grids;
    const GridLevel  &level;
    /// Around the box, as far as this level reaches.
    const Box  region;
    ColumnPool pool;

  private:
    friend struct ColumnField;
    struct Job;

    BeamGrid(const Job &job, int number, BeamGrid *parent);

    double
    time_of(std::int64_t step) const;

    /// Whether this level or a finer one has anything to do before a @p time.
    bool
    is_busy(double time) const;

    /// Takes the step with that number, after the finer levels have taken theirs.
    void
    advance(std::int64_t step);

    /// Chooses the columns for some steps from this one on.
    void
    move_columns(std::int64_t step);

    /// Keeps the column (i, j), if the box needs it.
    void
    keep(int i, int j, double until);

    /// Keeps the columns around melt. A pool may outgrow the margin and outlast the lifetime, where
    /// the part is hot.
    void
    keep_melt(double until);

    /// Keeps those within a @p clearance, in columns, of the column (i, j).
    void
    keep_around(int i, int j, int clearance, double until);

    /// Lets the new layer be as cold as the platform.
    void
    chill_top();

    const Job                &job;
    BeamGrid *const           parent;
    ColumnSource              source;
    std::unique_ptr<BeamGrid> child;

    /// See conditions_of().
    std::function<void(double, double)> conditions;

    /// Whether it has all its columns from the start.
    bool is_fixed = false;

    /// The strokes in the region. Those before the `next` have begun, and may be `current`.
    std::vector<Stroke>         strokes;
    std::size_t                 next = 0;
    std::vector<const Stroke *> current;

    std::int64_t next_move = 0;
    columns::Row rises     = columns::first_rise;

    /// The (i, j) of the columns that held melt when they were last chosen. Unless freezing is
    /// followed, only the finest level has any, and only where the melt still spreads.
    std::vector<std::array<int, 2>> molten;
  };
} // namespace saiga
