#pragma once

#include <saiga/fusion/grid_levels.h>

#include <functional>

namespace saiga
{
  /// The heat that the build has before a layer is scanned, on the coarsest of its GridLevels. All
  /// values are enthalpies as enthalpy_at() gives them.
  struct InitialHeat
  {
    /// The temperature in K at a point, or at the nearest one within a tolerance in m, if any.
    using Temperature = std::function<std::optional<double>(const Vec3 &, double)>;

    /// Samples a @p temperature around the @p strokes at a @p time, when the part still lacks the
    /// @p fresh top of that thickness. The number of samples follows the length of the strokes.
    /// Collective.
    static InitialHeat
    sample(const GridLevels          &grids,
           const std::vector<Stroke> &strokes,
           double                     time,
           double                     fresh,
           const Temperature         &temperature);

    /// Some columns of one level.
    struct Level
    {
      std::vector<std::array<int, 2>> columns;

      /// The cells of one column after the other.
      std::vector<float> values;
    };

    /// From the coarsest down. With none, the part is as cold as the platform.
    std::vector<Level> levels;

    /// Whether they cover the whole path, and are kept to the end. If not, the part is so low that
    /// the platform drains it before the beam has gone further.
    bool is_lasting = true;

    double time = 0, ///< In s.
      fresh     = 0; ///< In m: this much of the top has just appeared, as cold as the platform.

    float platform = 0;
  };

  /// What the finite volumes solve: the strokes of a layer on some grids, from its initial heat.
  struct ScanProblem
  {
    const GridLevels          &grids;
    const InitialHeat         &heat;
    const std::vector<Stroke> &strokes;
  };
} // namespace saiga
