/// @file
/// The type of JSON values.

#pragma once

#include <nlohmann/json.hpp>

namespace saiga
{
  /// A JSON value of the library nlohmann/json. It holds the summary of a run, and the state that a
  /// postprocessor saves in a checkpoint.
  using Json = nlohmann::json;
} // namespace saiga
