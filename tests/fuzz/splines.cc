// GeoPDEs and G+Smo files, up to the patches that they make.
#include <saiga/geometry/files/spline_files.h>

#include "target.h"

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace saiga;
  is_accepted([&] {
    TextFile file("input", std::string(data, data + size));
    for (const Patch &patch : make_patches(read_spline_file(file), 1e-3, 1e-3))
      for (const auto &[position, weight] : patch.shape.control_points())
        require(std::isfinite(position.x + position.y + position.z) && weight > 0,
                "control points are finite, with positive weights");
  });
  return 0;
}
