#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// A commented .prm file that sets every parameter to its present value.
  std::string
  list_as_prm(const Parameters &parameters);

  /// An object from each path to its unit, default and meaning.
  std::string
  list_as_json(const Parameters &parameters);

  /// The reference page of the manual.
  std::string
  list_as_markdown(const Parameters &parameters);
} // namespace saiga
