#pragma once

#include <saiga/simulation/commands.h>

namespace saiga
{
  void
  declare_study_parameters(Parameters &parameters);
}
