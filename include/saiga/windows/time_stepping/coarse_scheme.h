#pragma once

#include <saiga/windows/loads/source_term.h>

namespace saiga
{
  class NonlinearTerm;

  /// The steps of the CoarseSolver: the two-stage, L-stable SDIRK of order 2, with the pulses as a
  /// source term. They depend on the path alone. They start anew with each layer, and grow by fours
  /// in the dark.
  class CoarseScheme
  {
  public:
    /// See Hierarchy::whole(). The @p hierarchy must outlive us.
    CoarseScheme(const Hierarchy &hierarchy, const bool is_collective)
      : hierarchy(hierarchy)
      , is_collective(is_collective)
    {}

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
      bool is_quiet = false;
      /// From the start of the run.
      Account account;
    };

    /// The state at time 0.
    State
    start() const;

    /// In the shortest steps.
    std::int64_t
    length_from(int layer, std::int64_t tick) const;

    /// Lets the next layer appear, if it is time.
    State
    in_next_layer(State state) const;

    State
    next(State state, double limit) const;

    /// @p length is that of the step without its rounding, so that equal steps share a factor.
    /// A step whose NonlinearTerm does not settle is halved, and this one has had so many @p
    /// halvings.
    State
    advance(State state, double end, double length, double limit, int halvings = 0) const;

    /// The account of a @p state, with the heat that the part then holds.
    Energy
    energy_of(const State &state) const;

  private:
    /// The load of the Conditions on the free nodes, in the two rows that wall_loads() gives for
    /// the step from a @p state to the @p end. Enters their heat in the state's account.
    Dense<float>
    forced_loads(const Window &window, State &state, double end) const;

    /// One try of advance(). Returns false, with the @p state spoilt, if the nonlinear term does
    /// not settle.
    bool
    take_step(State &state, double end, double length, double limit, NonlinearTerm *nonlinear)
      const;

    const Hierarchy &hierarchy;
    bool             is_collective;
  };
} // namespace saiga
