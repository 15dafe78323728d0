#pragma once

#include <saiga/geometry/patch.h>

namespace saiga
{
  /// The patches up to the height @p z. The plane must cut each patch along a surface of one
  /// constant parameter, as in extruded and lofted shapes. Otherwise this throws an InputError.
  std::vector<Patch>
  cut_patches(const std::vector<Patch> &patches, double z, double size);
} // namespace saiga
