#pragma once

#include <saiga/geometry/part.h>

#include <functional>

namespace saiga
{
  /// Part::section() at a height, with an outline for each part that is there.
  using Sections = std::function<std::vector<Outline>(double z)>;

  /// A machine takes the connected bodies of a @p solid as the parts on its plate. They come by
  /// their least x, and then by their least y, and so in one order on all layers. The solid must
  /// outlive the result.
  Sections
  sections_by_part(const Part &solid);
} // namespace saiga
