#pragma once

#include <saiga/simulation/case.h>

namespace saiga
{
  void declare_study_parameters(Parameters &parameters);

  /// Runs a case over the bases and sizes in `Study`, and writes study.csv, study.json and
  /// report.html. Returns the content of study.json. Collective.
  Json study(const Parameters &parameters);
}
