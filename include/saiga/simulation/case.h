#pragma once

#include <saiga/conditions/forcing.h>
#include <saiga/postprocess/postprocessor.h>

namespace saiga
{
  struct ProblemData;

  /// Everything that the parameters describe, read and checked.
  struct Case : Process
  {
    static void
    declare_parameters(Parameters &parameters);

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

    /// It refers to this case, and to the @p chosen discretization in place of our own.
    ProblemData
    problem_data(const Discretization &chosen) const;

    /// Throws an InputError if the scan has more.
    void
    require_pulses_within(double limit) const;

    const Parameters &parameters;
    Discretization    discretization;

    Forcing forcing;
    double  n_pulses = 0;
  };
} // namespace saiga
