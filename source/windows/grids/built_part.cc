#include <saiga/windows/grids/built_part.h>

namespace saiga
{
  BuiltPart::BuiltPart(const Part &whole, const int layer, const double top)
    : number(layer)
    , solid(std::make_shared<const Part>(whole.up_to(top)))
    , boxes(whole.patches().size())
  {
    for (const Patch &patch : solid->patches())
      boxes[patch.source] = patch.window;

    // Heights in binary files have single precision. The top must not cut a sliver from a slab.
    if (const Stack *stack = whole.stack())
      boxes[0].upper.z = std::min(
        boxes[0].upper.z,
        (stack->slabs()[std::min(solid->stack()->slabs().size(), stack->slabs().size()) - 1].top -
         whole.bottom()) /
          (whole.top() - whole.bottom()));
  }

  std::optional<Location>
  BuiltPart::locate(const Vec3 &point, const double tolerance) const
  {
    const auto found = solid->locate(point, tolerance);
    if (!found)
      return std::nullopt;
    const Patch &patch = solid->patches()[found->patch];
    return Location{patch.source, patch.window.at(found->u)};
  }
} // namespace saiga
