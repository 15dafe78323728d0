#pragma once

#include <saiga/space/mesh_plan.h>
#include <saiga/space/size_rule.h>

namespace saiga
{
  /// Coarse cells of even size, refined locally to follow the size rule.
  CellTree
  plan_local_mesh(const Part                             &part,
                  const WallSurvey                       &survey,
                  const Discretization                   &discretization,
                  const std::vector<std::vector<double>> &kinks = {});

  /// A mesh with the cells of level 0 of a @p planned local mesh, refined until no cell is more
  /// than about twice as large as the @p rule asks. An adaptive mesh never gets coarser than this.
  CellTree
  coarser_mesh(const CellTree &planned, const Part &part, const SizeRule &rule);

  /// Cuts each line so that every cell holds one unit of `density(line, u)`, which is the number
  /// of cells wanted per unit of the parameter. The geometry's own breakpoints stay, and so do the
  /// @p kinks of plan_mesh().
  CellTree
  cut_lines(const Part                               &part,
            const Discretization                     &discretization,
            const std::function<double(int, double)> &density,
            const std::vector<std::vector<double>>   &kinks = {});
} // namespace saiga
