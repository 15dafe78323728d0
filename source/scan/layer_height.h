#pragma once

namespace saiga
{
  /// Relative to the part's size. A height of the path that is this near to a layer's top, or to
  /// the part's, is on it. Files often have only six digits.
  constexpr double height_slack = 1e-6;
} // namespace saiga
