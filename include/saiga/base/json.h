#pragma once

#include <nlohmann/json.hpp>

namespace saiga
{
  using Json = nlohmann::json;
} // namespace saiga
