#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// A commented .prm file that sets every parameter to its present value.
  std::string
  list_as_prm(const Parameters &parameters);

  /// The same for a file in @p folder, which must exist. Its first line names that folder, so that
  /// the inputs are found again when the case has moved with its results.
  std::string
  list_as_saved_prm(const Parameters &parameters, const std::filesystem::path &folder);

  /// An object from each path to its unit, default, meaning and present value.
  std::string
  list_as_json(const Parameters &parameters);

  /// The reference page of the manual.
  std::string
  list_as_markdown(const Parameters &parameters);
} // namespace saiga
