#include "repairs.h"

#include <saiga/base/logging.h>

#include <fmt/core.h>

namespace saiga
{
  void
  Repairs::note(const std::string &what, const Vec3 &point)
  {
    if (Kind &kind = kinds[what]; kind.count++ == 0)
      kind.first_place = fmt::format("{}: near {} m", place, to_string(point));
  }

  void
  Repairs::warn() const
  {
    for (const auto &[what, kind] : kinds)
      logging::warn(
        fmt::format("{}, {}{}.",
                    kind.first_place,
                    what,
                    kind.count > 1 ? fmt::format(" ({} times in all)", kind.count) : ""));
  }
} // namespace saiga
