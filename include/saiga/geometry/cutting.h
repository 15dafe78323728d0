#pragma once

#include <saiga/geometry/patch.h>

namespace saiga
{
  /// The pieces of the @p patches below the height @p z. The plane must cut each patch along a
  /// surface of one constant parameter, as in extruded and lofted shapes. Otherwise this throws an
  /// InputError. @p size is the part's diameter, which scales the tolerance.
  std::vector<Patch>
  cut_patches(const std::vector<Patch> &patches, double z, double size);
} // namespace saiga
