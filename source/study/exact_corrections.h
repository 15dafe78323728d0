#pragma once

#include <saiga/simulation/case.h>
#include <saiga/space/wall_survey.h>

namespace saiga
{
  /// The exact T̂ - T_c at @p points, which are a probe and then spots all over the walls and the
  /// bottom. It is known for one Gaussian pulse beside the arc of the paper's part, or beside a
  /// corner of two upright plane walls of any part, until the heat reaches other walls.
  std::optional<std::vector<double>>
  exact_corrections(const Case &setup, const std::vector<WallSurvey::Spot> &points, double time);

  /// The error at a corner is confined to the nearest cells, and lies between such @p points. Where
  /// its exact solution is known, this replaces the spots by a quadrature that sees it.
  std::vector<WallSurvey::Spot>
  resolve_corner(const Case &setup, const std::vector<WallSurvey::Spot> &points);
} // namespace saiga
