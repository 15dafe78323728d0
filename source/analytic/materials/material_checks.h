#pragma once

#include <saiga/analytic/material_model.h>

namespace saiga
{
  /// What solids, melts and powders have in SI units, with room for the peak of a phase change in
  /// the specific heat. A metal's value in g/cm³, in J/(g K) or in W/(mm K) lies below.
  constexpr Range plausible_densities{50, 1e6}, plausible_specific_heats{50, 1e6},
    plausible_conductivities{0.01, 1e5};

  /// MaterialProperties::from() without rows and without a density.
  MaterialProperties
  melting_of(const Parameters &parameters);

  /// Refuses the parameters of a material that were read, if one is in another unit than SI, or if
  /// the material would be a mixture of the user's and the default titanium alloy.
  void
  require_own_material(const Parameters &parameters);

  /// Whether the case, whose material has been read, has another one than the default, but the
  /// default liquidus.
  bool
  lacks_liquidus(const Parameters &parameters);

  /// In a case with another material than the paper's, warns of those @p paths that are not set,
  /// and so have the paper's values.
  void
  warn_of_paper_values(const Parameters &parameters, const std::vector<std::string> &paths);
} // namespace saiga
