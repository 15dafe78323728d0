#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// A commented .prm file that sets every parameter to its present value.
  std::string
  list_as_prm(const Parameters &parameters);

  /// The text of list_as_prm(), for a file that is saved in @p folder, which must exist. Its first
  /// line names that folder, so that the inputs are found again when the case has moved with its
  /// results.
  std::string
  list_as_saved_prm(const Parameters &parameters, const std::filesystem::path &folder);

  /// A JSON object that gives the unit, the default, the meaning and the present value of each
  /// parameter, by its path.
  std::string
  list_as_json(const Parameters &parameters);

  /// The manual's reference page of all parameters, in Markdown.
  std::string
  list_as_markdown(const Parameters &parameters);
} // namespace saiga
