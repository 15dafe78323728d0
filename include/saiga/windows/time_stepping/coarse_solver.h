#pragma once

#include <saiga/base/json.h>
#include <saiga/windows/loads/source_term.h>

#include <atomic>
#include <deque>

namespace saiga
{
  class NonlinearTerm;

  /// The temperature of the whole part above the platform's, on level 0, which carries the energy
  /// through the build. It takes all heat at birth, so it is right once that heat has spread over a
  /// cell or two.
  ///
  /// Its steps depend on the path alone. They start anew with each layer, and grow by fours in the
  /// dark. The scheme is the two-stage, L-stable SDIRK of order 2. Every rank takes the same steps.
  class CoarseSolver
  {
  public:
    /// @p hierarchy must outlive us.
    explicit CoarseSolver(const Hierarchy &hierarchy);

    /// In J, from the start of the run.
    struct Account
    {
      double       absorbed = 0, spilled = 0, to_platform = 0, added = 0, lost = 0;
      std::int64_t pulses = 0, steps = 0;
    };

    /// The end of a step.
    struct State
    {
      int layer = 0;
      /// The time since the layer appeared, in the shortest steps.
      std::int64_t tick = 0;
      double       time = 0;
      /// Those of the enthalpy, M u + n(u), with the heat that was born late in the step.
      std::vector<float> moments;
      /// Without that heat: u, and the bend of its Parabola in the step.
      std::vector<float> values, bend;
      /// Whether the step was so long after any new heat that it shows the temperature as it is.
      bool    is_quiet = false;
      Account account;
    };

    /// The start and the end of a step. They last until forget_before().
    using Step = std::pair<const State &, const State &>;

    /// The step that holds @p time, and does not end there. Marches on as far as needed.
    Step
    step_at(double time);

    /// Takes steps for step_at() to find, while other threads may make const calls. It returns once
    /// it @p is_stopped, has passed the @p end or the layer after the current one, or has filled
    /// its memory.
    void
    march_ahead(double end, const std::atomic<bool> &is_stopped);

    /// The state at a time that it has passed, of which only the layer and the moments are set.
    State
    state_at(double time) const;

    void
    forget_before(double time);

    /// The account up to the @p end, with only the pulses that fire before @p limit, and the heat
    /// that is stored then.
    std::pair<Account, double>
    close(double end, double limit) const;

    /// Goes on from the @p state of a coarse solver on @p other levels, whose knots are among ours.
    void
    take_over(State state, const Hierarchy &other);

    Json
    save() const;

    void
    restore(const Json &saved);

  private:
    /// In the shortest steps.
    std::int64_t
    length_from(int layer, std::int64_t tick) const;

    /// Lets the next layer appear, if it is time.
    State
    in_next_layer(State state) const;

    State
    next(State state, double limit) const;

    /// The load of the Conditions on the free nodes, in the two rows that wall_loads() gives for
    /// the step from a @p state to the @p end. Enters their heat in the state's account.
    Dense<float>
    forced_loads(const Window &window, State &state, double end) const;

    /// @p length is that of the step without its rounding, so that equal steps share a factor.
    /// A step whose NonlinearTerm does not settle is halved, and this one has had so many @p
    /// halvings.
    State
    advance(State state, double end, double length, double limit, int halvings = 0) const;

    /// One try of that. Returns false, with the @p state spoilt, if the nonlinear term does not
    /// settle.
    bool
    take_step(State &state, double end, double length, double limit, NonlinearTerm *nonlinear)
      const;

    const Hierarchy  &hierarchy;
    std::deque<State> states;

    /// Those that follow, which only march_ahead() and step_at() touch.
    std::deque<State> ahead;
  };

  // These names are part of the checkpoint format.
  NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(CoarseSolver::Account,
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
