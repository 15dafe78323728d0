#pragma once

#include <saiga/windows/assembly/system_matrices.h>

namespace saiga
{
  /// M u: the integrals of a temperature times each free function, where u has its @p values.
  inline std::vector<float>
  moments_of(const SystemMatrices &system, const std::vector<float> &values)
  {
    std::vector<float> moments(values.size());
    system.add_mass_product(values.data(), moments.data());
    return moments;
  }
} // namespace saiga
