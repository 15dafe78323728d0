#pragma once

#include <saiga/base/vec3.h>

#include <optional>
#include <vector>

namespace saiga
{
  /// A polyline or a set of hatches of a Common Layer Interface file, in SI units.
  struct CliStroke
  {
    /// The first three are numbered as in the file.
    enum class Kind
    {
      hole,
      outline,
      open,
      hatches
    };

    Kind kind;
    /// For hatches, pairs of a start and an end.
    std::vector<Vec3>     points;
    std::optional<double> power, speed;
    /// The line of an ASCII file, or 0.
    int line = 0;
    /// The number of the body that it belongs to.
    int body = 0;
  };

  struct CliLayer
  {
    double                 z;
    std::vector<CliStroke> strokes;
  };

  /// Whether these bytes start like a CLI file.
  bool
  looks_like_cli(const std::string &bytes);

  /// Reads ASCII and binary files. The layers rise. Outlines and holes that lack an edge get it,
  /// with a warning, as they do in the part.
  std::vector<CliLayer>
  read_cli(std::string bytes, const std::string &name);
} // namespace saiga
