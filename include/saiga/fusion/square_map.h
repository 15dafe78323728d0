#pragma once

#include <saiga/fusion/initial_heat.h>

namespace saiga
{
  /// What has happened in one square of a layer. Lengths are in m, and temperatures in K.
  struct Square
  {
    /// It reaches from i to i + 1 spacings in x, and from j to j + 1 in y.
    int i, j;

    /// That of the part in it, in m².
    float area;

    float mean_depth = 0, greatest_depth = 0, unfused_share = 1;

    /// The highest and the mean of the temperatures that a beam has found on arriving. Beside a
    /// track they are those of the nearest square on it, and where nothing melts, the platform's.
    float preheat = 0, mean_preheat = 0;

    /// The greatest depth over the width of a lone track, among the settings that have passed.
    float aspect = 0;

    /// When a beam last arrived, in s, or infinity.
    double time = infinity;
  };

  /// What a map is to show.
  struct MapRequest
  {
    /// The squares that are wanted, of this spacing. Their edges lie on its multiples.
    double    spacing;
    CellRange squares;

    /// A place that melts less deep is unfused. One that melts through to the underside counts as
    /// at least one layer deep.
    double required_depth, layer_thickness;

    /// In s.
    double end;
  };

  struct SquareMap
  {
    /// Those that hold some of the layer, row by row.
    std::vector<Square> squares;

    /// The wall time that the work which was left out would take, in s.
    double seconds_left_out = 0;
  };

  /// Solves a @p problem, whose strokes come from cut_at_walls(), on all threads and ranks. The
  /// result does not depend on their number. For a forecast, it does only about a @p share of the
  /// work, and leaves the other squares unmelted. Collective.
  SquareMap
  map_squares(const ScanProblem &problem, const MapRequest &request, double share);

  /// The same squares, on the calling thread alone.
  std::vector<Square>
  map_few_squares(const ScanProblem &problem, const MapRequest &request);
} // namespace saiga
