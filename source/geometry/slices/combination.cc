#include "combination.h"

#include "geometry/clipping.h"

namespace saiga
{
  Outline
  combined(const std::vector<Operand> &operands)
  {
    Box box;
    for (const Operand &operand : operands)
      box.add(box_of(operand.loops));
    if (!(box.lower.x < box.upper.x))
      return {};

    const ClipperGrid grid(box);
    ClipperLib::Paths result;
    int               n_united = 0;
    bool              is_cut   = false;
    for (const auto &[operation, loops] : operands)
      if (const ClipperLib::Paths paths = grid.paths(loops); operation == Operation::unite)
        {
          result.insert(result.end(), paths.begin(), paths.end());
          n_united += paths.empty() ? 0 : 1;
        }
      else
        {
          result = clip(result,
                        paths,
                        operation == Operation::subtract ? ClipperLib::ctDifference :
                                                           ClipperLib::ctIntersection);
          is_cut = is_cut || !paths.empty();
        }
    result = wound_around(result);
    ClipperLib::CleanPolygons(result, rounding_steps);
    if (n_united > 1)
      result = without_slits(result, crack_steps);
    if (is_cut)
      result = without_slits(result, -crack_steps);
    return Outline(grid.loops(result, box.lower.z));
  }
} // namespace saiga
