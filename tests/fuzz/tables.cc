// Our scan tables and those of other programs.
#include <saiga/scan/files/foreign_formats.h>
#include <saiga/scan/files/scan_table.h>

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
      ForeignSettings settings{[] {
        return 100.;
      }};
      // Where none is detected, the length picks the format that a user would have to set.
      std::string format   = formats[file.text().size() % formats.size()];
      settings.is_detected = is_accepted([&] { format = detect_scan_format(file); });
      file.rewind();
      if (format == "table")
        return read_scan_table(file);
      if (format == "adamantine event series")
        return {read_event_series(file, settings)};
      return {read_mode_table(file,
                              format == "3dthesis"     ? ModeFormat::thesis :
                              format == "additivefoam" ? ModeFormat::additive_foam :
                                                         ModeFormat::adamantine,
                              settings)};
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
