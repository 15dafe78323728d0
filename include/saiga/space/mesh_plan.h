#pragma once

#include <saiga/space/discretization.h>
#include <saiga/space/wall_survey.h>
#include <saiga/spline/cell_tree.h>

namespace saiga
{
  /// The mesh of `discretization.refinement`. An adaptive run starts from that of `local`.
  /// It suits only a Space of the same basis and degree. Throws MeshTooLarge.
  CellTree
  plan_mesh(const Part &part, const WallSurvey &survey, const Discretization &discretization);
} // namespace saiga
