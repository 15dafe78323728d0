#pragma once

#include <saiga/algebra/linear_system.h>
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
    /// Throws an InputError. @p parameters must outlive the case.
    explicit Case(const Parameters &parameters);

    /// For a @p process that has been read already.
    Case(const Parameters &parameters, Process process);

    const Parameters &parameters;
    Discretization    discretization;
    TimeSettings      method;
    SolverSettings    solver;
    double            n_pulses = 0;
  };
} // namespace saiga
