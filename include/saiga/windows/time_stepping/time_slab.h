#pragma once

#include <saiga/windows/loads/recent_sources.h>
#include <saiga/windows/time_stepping/coarse_solver.h>
#include <saiga/windows/time_stepping/local_solution.h>

#include <atomic>

namespace saiga
{
  /// The temperature during one block of steps of level 0, to any level that is asked for.
  ///
  /// A time slab starts a spin-up before its block, with the coarse solver's heat. All later pulses
  /// of its layer are in T̃, and T̂ takes their wall load. Pulses of earlier layers enter T̂ at birth,
  /// since the top that their T̃ needs is gone. Any thread may ask, and no answer depends on what
  /// else was asked.
  class TimeSlab
  {
  public:
    /// The @p coarse_solver has reached the @p block, which counts from the start of the @p layer.
    /// A time slab that @p is_late is looked at only well after the layer's last light. It takes
    /// that layer's pulses at birth too.
    TimeSlab(const Hierarchy                    &hierarchy,
             const CoarseSolver                 &coarse_solver,
             int                                 layer,
             std::int64_t                        block,
             std::shared_ptr<const WallDistance> walls,
             bool                                is_collective,
             bool                                is_late = false);

    /// The time from which on the time slab of a @p block of a @p layer is far cheaper if it is
    /// late, or infinity.
    static double
    late_from(const Hierarchy &hierarchy, int layer, std::int64_t block);

    /// A quiet step of the coarse solver, which needs no T̃ and no windows.
    TimeSlab(const Hierarchy &hierarchy, const CoarseSolver::Step &step);

    /// Solves the windows down to that @p level, unless they are known.
    std::optional<LocalCorrection>
    spot(int level, const Location &location, double time) const;

    const Hierarchy    &hierarchy;
    const int           layer;
    const RecentSources young;

    /// The pulses that were born during the time slab, and are not in T̃.
    const PulseTree earlier;

    /// The highest rise of level 0 under the layer when that appeared, if it did during the time
    /// slab.
    double covered_rise = 0;

    /// The number of local solutions solved so far.
    mutable std::atomic<std::int64_t> n_solutions = 0;

  private:
    /// That of a @p tile above level 0, for the block of steps with a @p number.
    std::shared_ptr<const LocalSolution>
    solution(const Address &tile, std::int64_t number) const;

    /// Computes that. Only level 0 has a @p state of the coarse solver to start with.
    LocalSolution
    solve(const Address &tile, std::int64_t number, const CoarseSolver::State *state) const;

    /// The right-hand side for the @p steps of an @p interval, in the rows that wall_loads() gives.
    Dense<float>
    loads(const Window &window, const LayerInterval &interval, const StepGrid &steps) const;

    /// The part of that which the earlier pulses give.
    Dense<float>
    source_loads(const LayerInterval &interval, const StepGrid &steps) const;

    double
    time_of(const std::int64_t step, const int level) const
    {
      return hierarchy.path.layers[layer].start + double(step) * hierarchy.step(level);
    }

    std::int64_t                         block         = 0;
    bool                                 is_collective = false, is_late = false;
    std::shared_ptr<const BuiltPart>     built;
    std::shared_ptr<const LocalSolution> coarse;
    LRUCache<LocalSolution>              solutions;
  };
} // namespace saiga
