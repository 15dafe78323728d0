#include <saiga/base/version.h>

namespace saiga
{
  const char *
  version()
  {
    return SAIGA_VERSION;
  }
} // namespace saiga
