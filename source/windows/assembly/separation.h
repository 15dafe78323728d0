#pragma once

#include <saiga/algebra/separable.h>
#include <saiga/windows/assembly/system_matrices.h>

namespace saiga
{
  /// Whether no cell is cut, and all have the same vertical direction with the same knots.
  bool
  stands_upright(const WindowDoFs &layout, const Solids &solids);

  /// The matrices of a window as products, if it is a plan drawn straight up. Otherwise null.
  ///
  /// No cell may be cut. That leaves functions that are nearly dependent, and single precision
  /// could not tell their products apart.
  std::shared_ptr<const SeparableMatrices>
  separated(const WindowDoFs &layout, const Solids &solids);
} // namespace saiga
