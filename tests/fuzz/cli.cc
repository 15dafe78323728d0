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
    static const Parameters parameters = scan_parameters();
    require_sound_path(scan_cli_jobs({{"input", read_cli(bytes, "input"), 100, 1}}, parameters));
  });
  require_sound_stack(part_of_cli(layers, "input"));
  return 0;
}
