#pragma once

#include <saiga/base/prm_file.h>
#include <saiga/postprocess/postprocessor.h>

namespace saiga
{
  /// The settings in `Time` and `Analytic field`.
  struct Method
  {
    bool compresses_history = true, adapts_steps = true;
    double theta = 0.5;
    int steps_per_pulse = 1;

    static void declare_parameters(Parameters &parameters);
    static Method from(const Parameters &parameters);
  };

  /// Every parameter of the library and of the plugins that are loaded, at its default.
  Parameters default_parameters();

  /// Loads the `Additional shared libraries` that the settings name, and then applies them all.
  Parameters make_parameters(const std::vector<Setting> &settings);

  /// Everything that the parameters describe, read and checked.
  struct Case : Process
  {
    /// Throws an InputError. @p parameters must outlive the case.
    explicit Case(const Parameters &parameters);

    const Parameters &parameters;
    Discretization discretization;
    Method method;
    SolverSettings solver;
    double n_pulses = 0;
  };
}
