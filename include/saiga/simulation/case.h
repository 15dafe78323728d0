#pragma once

#include <saiga/algebra/linear_system.h>
#include <saiga/conditions/forcing.h>
#include <saiga/postprocess/postprocessor.h>

namespace saiga
{
  /// The settings in `Time` and `Analytic field`.
  struct TimeSettings
  {
    bool   compresses_history = true, adapts_steps = true;
    double theta           = 0.5;
    int    steps_per_pulse = 1;

    static void
    declare_parameters(Parameters &parameters);
    static TimeSettings
    from(const Parameters &parameters);
  };

  /// Everything that the parameters describe, read and checked.
  struct Case : Process
  {
    /// Throws an InputError. @p parameters must outlive the case. What the @p conditions leave
    /// empty is read from the parameters.
    explicit Case(const Parameters &parameters, Conditions conditions = {});

    /// For a @p process that has been read already.
    Case(const Parameters &parameters, Process process, Conditions conditions = {});

    /// Whether the settings ask for windows, and the conditions allow them.
    bool
    uses_windows() const;

    /// The case's own if it uses windows, and else the default one at the same accuracy.
    Discretization
    discretization_for_windows() const;

    /// Throws an InputError for a material, a beam or a heat loss that only windows can solve.
    void
    require_fit_for_one_mesh() const;

    const Parameters &parameters;
    Discretization    discretization;
    TimeSettings      method;
    SolverSettings    solver;
    Forcing           forcing;
    double            n_pulses = 0;
  };
} // namespace saiga
