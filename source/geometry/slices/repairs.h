#pragma once

#include <saiga/base/logging.h>
#include <saiga/base/vec3.h>

#include <fmt/core.h>

#include <map>

namespace saiga
{
  /// Collects the repairs of a file, so that each kind gets one warning however often it recurs.
  class Repairs
  {
  public:
    /// Records that @p what was done near @p point, at the current place.
    void
    note(const std::string &what, const Vec3 &point)
    {
      if (Kind &kind = kinds[what]; kind.count++ == 0)
        kind.first_place = fmt::format("{}: near {} m", place, to_string(point));
    }

    /// Prints each kind with its first place and its count.
    void
    warn() const
    {
      for (const auto &[what, kind] : kinds)
        logging::warn(
          fmt::format("{}, {}{}.",
                      kind.first_place,
                      what,
                      kind.count > 1 ? fmt::format(" ({} times in all)", kind.count) : ""));
    }

    /// The file and the layer that is being repaired.
    std::string place;

  private:
    struct Kind
    {
      std::string first_place;
      int         count = 0;
    };

    std::map<std::string, Kind> kinds;
  };
} // namespace saiga
