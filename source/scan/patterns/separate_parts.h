#pragma once

#include <saiga/geometry/part.h>

#include <map>

namespace saiga
{
  /// The connected bodies of a solid, which a machine takes as the parts on its plate.
  class SeparateParts
  {
  public:
    /// The @p solid must outlive us.
    explicit SeparateParts(const Part &solid);

    /// Part::section() at the height @p z, with an outline for each part that is there. The parts
    /// come by their least x, and then by their least y, and so in one order on all layers.
    std::vector<Outline>
    sections(double z) const;

  private:
    const Part &solid;

    /// The body of each loop of each slab, or of each patch.
    std::vector<std::vector<int>> of_loops;
    std::vector<int>              of_patches;

    /// The box around each body.
    std::map<int, Box> boxes;
  };
} // namespace saiga
