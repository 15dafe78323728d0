#pragma once

#include <saiga/postprocess/postprocessor.h>

/// @file
/// The name for a postprocessor that says where and when it looks.

namespace saiga
{
  /// A Postprocessor that implements watch() and next_look().
  using Watcher = Postprocessor;
} // namespace saiga
