#include <saiga/base/vec3.h>

#include <fmt/core.h>

namespace saiga
{
  std::string
  to_string(const Vec3 &point)
  {
    const auto tidy = [&](const double x) {
      return std::abs(x) <= 1e-12 * norm(point) ? 0. : x;
    };
    return fmt::format("({:.6g}, {:.6g}, {:.6g})", tidy(point.x), tidy(point.y), tidy(point.z));
  }
} // namespace saiga
