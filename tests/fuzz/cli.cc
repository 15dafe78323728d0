// ASCII and binary CLI files, as a scan path and as a part.
#include <saiga/scan/cli_scan.h>

#include "path_promises.h"

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace saiga;
  const std::string     bytes(data, data + size);
  std::vector<CliLayer> layers;
  looks_like_cli(bytes);
  if (!is_accepted([&] { layers = read_cli(bytes, "input"); }))
    return 0;
  for (std::size_t l = 1; l < layers.size(); ++l)
    require(layers[l - 1].z < layers[l].z, "the layers rise");
  is_accepted([&] {
    require_sound(path_from_rows({scan_cli_layers(layers, {100, 1, 5, 1e-4, 10}, "input")}));
  });
  return 0;
}
