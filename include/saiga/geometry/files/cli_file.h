#pragma once

#include <saiga/base/vec3.h>

#include <optional>
#include <vector>

namespace saiga
{
  /// A polyline or a set of hatches of a Common Layer Interface file, in SI units.
  struct CliStroke
  {
    /// What the stroke is. The values of the first three are the direction codes of a polyline in
    /// the file.
    enum class Kind
    {
      hole,
      outline,
      open,
      hatches
    };

    Kind kind;

    /// The corners of a polyline. For hatches, the start and the end of each line in turn.
    std::vector<Vec3> points;

    /// In W and m/s, if the file gives them.
    std::optional<double> power, speed;
    /// The line of an ASCII file, or 0.
    int line = 0;
    /// The number of the body that it belongs to.
    int body = 0;

    /// If it is one of the pieces that a stroke was cut into to vary its power, that stroke's kind.
    std::optional<Kind> whole{};
    /// Whether it goes on from the piece before, with no jump.
    bool is_joined = false;
  };

  /// The strokes at one height z, in metres.
  struct CliLayer
  {
    double                 z;
    std::vector<CliStroke> strokes;
    /// How much longer than the recoat time the beam waits before it, in s.
    double pause = 0;
  };

  /// The @p strokes, with the pieces of each that was cut put together again. It has the first's
  /// power.
  std::vector<CliStroke>
  joined_strokes(std::vector<CliStroke> strokes);

  /// Whether these bytes start like a CLI file.
  bool
  looks_like_cli(const std::string &bytes);

  /// Reads the @p bytes of an ASCII or a binary CLI file with this @p name, and returns its layers
  /// from the bottom up. An outline or a hole that lacks an edge is closed with a warning, just as
  /// when the file is read as a part.
  std::vector<CliLayer>
  read_cli(std::string bytes, const std::string &name);
} // namespace saiga
