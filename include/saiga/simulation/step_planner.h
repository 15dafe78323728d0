#pragma once

#include <saiga/simulation/layer_plan.h>

#include <deque>

namespace saiga
{
  /// Chooses the steps of one layer from the path alone, so that they depend neither on the ranks
  /// nor on a restart. Each size costs a factorization, so the sizes are powers of two times the
  /// pulse interval.
  class StepPlanner
  {
  public:
    /// The @p plan must outlive us.
    explicit StepPlanner(const LayerPlan &plan);

    /// The step from @p time on, without its pulses. The times must not decrease.
    TimeStep
    step_from(double time);

  private:
    /// Something that makes T̂ change quickly from `time` on. Later, steps may take the share
    /// `growth` of the time since then.
    struct StepLimit
    {
      double time, step, growth;
    };

    StepLimit
    limit_of(const Pulse &pulse) const;
    double
    longest_step(double time);

    const Case      &setup;
    const LayerPlan &plan;
    /// Its pulses tell where the beams are, even if those are continuous.
    const Laser           laser;
    PulseStream           pulses;
    std::deque<StepLimit> past, coming;
    double                start, end, longest_lit, fineness, settling_time;
    /// The shortest step while the beam is clear of the rim, and the shortest of all.
    double shortest, unit;
  };
} // namespace saiga
