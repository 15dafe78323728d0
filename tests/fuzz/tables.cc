// Our scan tables and those of other programs, in every format that a user may claim.
#include <saiga/scan/foreign_formats.h>
#include <saiga/scan/scan_table.h>

#include "path_promises.h"

int
LLVMFuzzerTestOneInput(const std::uint8_t *const data, const std::size_t size)
{
  using namespace saiga;
  is_accepted([&] {
    TextFile   file("input", std::string(data, data + size));
    const auto try_format = [&](const auto &read) {
      file.rewind();
      is_accepted([&] { require_sound_path({read()}); });
    };
    is_accepted([&] { detect_scan_format(file); });
    try_format([&] { return read_scan_table(file); });
    try_format([&] { return read_event_series(file, 100); });
    for (const auto format :
         {ModeFormat::thesis, ModeFormat::additive_foam, ModeFormat::adamantine})
      try_format([&] { return read_mode_table(file, format, 100); });
  });
  return 0;
}
