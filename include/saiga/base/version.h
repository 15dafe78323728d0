/// @file
/// The number of the release.

#pragma once

namespace saiga
{
  /// The release of the saiga library that is running, such as "1.2.0".
  const char *
  version();
} // namespace saiga
