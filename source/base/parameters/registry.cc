#include <saiga/base/registry.h>

namespace saiga::internal
{
  std::map<std::string, PluginFunctions> &
  plugins_of(const std::type_info &interface)
  {
    static std::map<std::string, std::map<std::string, PluginFunctions>> all;
    return all[interface.name()];
  }

  std::vector<std::pair<std::string, bool>> &
  registrations()
  {
    static std::vector<std::pair<std::string, bool>> names;
    return names;
  }
} // namespace saiga::internal
