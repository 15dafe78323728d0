#include <saiga/windows/grids/built_part.h>

namespace saiga
{
  BuiltPart::BuiltPart(const Part &whole, const int layer, const double top)
    : layer(layer)
    , part(std::make_shared<const Part>(whole.up_to(top)))
    , parameters(whole.patches().size())
  {
    for (const Patch &patch : part->patches())
      parameters[patch.source] = patch.window;

    // Heights in binary files have single precision. The top must not cut a sliver from a slab.
    if (const Stack *stack = whole.stack())
      parameters[0].upper.z = std::min(
        parameters[0].upper.z,
        (stack->slabs()[std::min(part->stack()->slabs().size(), stack->slabs().size()) - 1].top -
         whole.bottom()) /
          (whole.top() - whole.bottom()));
  }

  std::optional<Location>
  BuiltPart::locate(const Vec3 &point, const double tolerance) const
  {
    const auto found = part->locate(point, tolerance);
    if (!found)
      return std::nullopt;
    const Patch &patch = part->patches()[found->patch];
    return Location{patch.source, patch.window.at(found->u)};
  }
} // namespace saiga
