#pragma once

#include <saiga/geometry/files/cli_file.h>
#include <saiga/scan/laser.h>

/// What the reader and the writer of the files in `Scan/File` must agree on.
namespace saiga
{
  inline std::vector<std::string>
  scan_file_names(const Parameters &parameters)
  {
    std::vector<std::string> names = parameters.files("Scan/File/More names");
    names.insert(names.begin(), parameters.existing_file("Scan/File/Name"));
    return names;
  }

  /// The power in W that the factors of the file with a @p number multiply, or that its strokes
  /// have if they name none.
  inline double
  base_power(const Parameters &parameters, const Laser &laser, const std::size_t number)
  {
    return parameters.text("Scan/File/Powers").empty() ?
             laser.power :
             parameters.numbers("Scan/File/Powers", scan_file_names(parameters).size())[number];
  }

  /// Whether a file with these @p bytes is read as a CLI file.
  inline bool
  is_cli(const Parameters &parameters, const std::string &bytes)
  {
    const std::string format = parameters.text("Scan/File/Format");
    return format == "cli" || (format == "automatic" && looks_like_cli(bytes));
  }
} // namespace saiga
