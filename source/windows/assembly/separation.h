#pragma once

#include <saiga/algebra/separable.h>
#include <saiga/windows/assembly/system_matrices.h>

namespace saiga
{
  /// The matrices of a window as products, if it is a plan drawn straight up. Otherwise null.
  ///
  /// No cell may be cut. That leaves functions that are nearly dependent, and single precision
  /// could not tell their products apart.
  std::shared_ptr<const SeparableMatrices>
  separated(const WindowDoFs &layout, const SystemMatrices::Solids &solids);
} // namespace saiga
