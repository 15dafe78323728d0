#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// All parameters with their units and meanings, in a @p format:
  /// - "prm": a commented file that sets each to its present value.
  /// - "json": an object with the default and the present value of each, by its path.
  /// - "markdown": the manual's reference page.
  std::string
  list_parameters(const Parameters &parameters, const std::string &format);

  /// The listing as "prm", for a file that is saved in @p folder, which must exist. Its first
  /// line names that folder, so that the inputs are found again when the case has moved with its
  /// results.
  std::string
  list_as_saved_prm(const Parameters &parameters, const std::filesystem::path &folder);
} // namespace saiga
