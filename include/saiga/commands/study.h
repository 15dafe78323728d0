#pragma once

#include <saiga/commands/commands.h>

namespace saiga
{
  void
  declare_study_parameters(Parameters &parameters);
}
