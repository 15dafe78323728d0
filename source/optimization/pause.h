#pragma once

#include <saiga/optimization/trial_run.h>

namespace saiga
{
  /// Lengthens the pause after the present @p layer of a @p trial_run, by as little as lets its top
  /// cool to the @p limit in K. Returns the time that was added, in s. Throws an InputError if the
  /// top never gets so cool. Collective.
  double
  lengthen_pause(TrialRun &trial_run, int layer, double limit);
} // namespace saiga
