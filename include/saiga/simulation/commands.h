#pragma once

// The name that this header had in release 1.0.
#include <saiga/commands/commands.h>
