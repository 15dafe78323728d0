#pragma once

#include <saiga/space/mesh_plan.h>
#include <saiga/space/size_rule.h>

namespace saiga
{
  /// Tensor-product cells that follow the size rule. The tree has one level.
  CellTree
  plan_graded_mesh(const Part           &part,
                   const WallSurvey     &survey,
                   const Discretization &discretization);

  /// Coarse cells of even size, refined locally to follow the size rule. For an adaptive run they
  /// stop a level short of it.
  CellTree
  plan_local_mesh(const Part &part, const WallSurvey &survey, const Discretization &discretization);

  /// Cuts each line so that every cell holds one unit of `density(line, u)`, which is the number
  /// of cells wanted per unit of the parameter. The geometry's own breakpoints stay.
  CellTree
  cut_lines(const Part                               &part,
            const Discretization                     &discretization,
            const std::function<double(int, double)> &density);
} // namespace saiga
