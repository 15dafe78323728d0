#pragma once

#include <saiga/base/json.h>
#include <saiga/windows/time_stepping/coarse_scheme.h>

#include <atomic>
#include <deque>

namespace saiga
{
  /// The temperature of the whole part above the platform's, on level 0, which carries the energy
  /// through the build. It takes all heat at birth, so it is right once that heat has spread over a
  /// cell or two.
  ///
  /// It keeps the recent states, from which time slabs start. Each rank has all of them. If the
  /// hierarchy may divide level 0, calls that take steps are collective.
  class CoarseSolver
  {
  public:
    /// @p hierarchy must outlive us.
    explicit CoarseSolver(const Hierarchy &hierarchy);

    using State = CoarseScheme::State;

    /// The start and the end of a step. They last until forget_before().
    using Step = std::pair<const State &, const State &>;

    /// The step that holds @p time, and does not end there. Marches on as far as needed.
    Step
    step_at(double time);

    /// Takes steps for step_at() to find, while other threads may make const calls. It returns once
    /// it @p is_stopped, has passed the @p end or the layer after the current one, has filled its
    /// memory, or would have to communicate.
    void
    march_ahead(double end, const std::atomic<bool> &is_stopped);

    /// The state at a time that it has passed, of which only the layer and the moments are set.
    State
    state_at(double time, bool is_collective) const;

    void
    forget_before(double time);

    /// The balance at the @p end, with only the pulses that fire before @p limit.
    Energy
    close(double end, double limit) const;

    /// A @p state as checkpoints have it: see WindowDoFs::by_place.
    State
    stored(const State &state) const;

    /// Goes on from a stored() state of a coarse solver on @p other levels, whose knots are among
    /// ours.
    void
    take_over(const State &given, const Hierarchy &other);

    Json
    save() const;

    void
    restore(const Json &saved);

  private:
    const Hierarchy   &hierarchy;
    const CoarseScheme scheme;
    std::deque<State>  states;

    /// Those that follow, which only march_ahead() and step_at() touch.
    std::deque<State> ahead;
  };

  // These names are part of the checkpoint format. Early formats lack some terms, which were zero.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(Account,
                                                  absorbed,
                                                  spilled,
                                                  to_platform,
                                                  added,
                                                  lost,
                                                  pulses,
                                                  steps)
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CoarseSolver::State,
                                     layer,
                                     tick,
                                     time,
                                     moments,
                                     values,
                                     account)
} // namespace saiga
