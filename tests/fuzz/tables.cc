// Our scan tables and those of other programs.
#include <saiga/scan/files/foreign_formats.h>

#include <array>

#include "path_promises.h"

namespace saiga
{
  namespace
  {
    const std::array<std::string, 5> formats{"table",
                                             "adamantine event series",
                                             "3dthesis",
                                             "additivefoam",
                                             "adamantine segment"};

    std::vector<TimedRows>
    read_rows(TextFile &file)
    {
      static const Parameters automatic = scan_parameters();
      static Parameters       chosen    = scan_parameters();
      // Where none is detected, the length picks the format that a user would have to set.
      chosen.set("Scan/File/Format", formats[file.text().size() % formats.size()]);
      const bool is_detected = is_accepted([&] { scan_format(file, automatic); });
      return read_scan_text(file, is_detected ? automatic : chosen, [] { return 100.; });
    }
  } // namespace
} // namespace saiga

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace saiga;
  is_accepted([&] {
    TextFile file("input", std::string(data, data + size));
    require_sound_path(read_rows(file));
  });
  return 0;
}
