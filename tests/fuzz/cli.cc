// ASCII and binary CLI files, as a scan path and as a part.
#include <saiga/scan/files/cli_scan.h>

#include "geometry/slices/cli_layers.h"
#include "path_promises.h"
#include "solid_promises.h"

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace saiga;
  const std::string     bytes(data, data + size);
  std::vector<CliLayer> layers;
  looks_like_cli(bytes);
  if (!is_accepted([&] { layers = parse_cli(bytes, "input", false); }))
    return 0;
  for (std::size_t l = 1; l < layers.size(); ++l)
    require(layers[l - 1].z < layers[l].z, "the layers rise");

  is_accepted([&] {
    const CliJob job{read_cli(bytes, "input"), {100, 1, 5, 1e-4, 10, 1e-5}, "input"};
    require_sound_path(scan_cli_jobs({job}));
  });
  require_sound_stack(part_of_cli(layers, "input"));
  return 0;
}
