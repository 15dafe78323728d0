#include <saiga/base/registry.h>

namespace saiga::internal
{
  std::vector<std::string> &
  clashing_names()
  {
    static std::vector<std::string> names;
    return names;
  }
} // namespace saiga::internal
