#pragma once

#include <saiga/base/gauss.h>
#include <saiga/correction/cell_integrals.h>
#include <saiga/space/element.h>

namespace saiga
{
  /// A tensor-product Gauss rule in a cell. It may leave out the depth or the plan of a cell that
  /// is a plan drawn straight up. Its functions are then the products of the other directions, and
  /// its gradients have the horizontal components alone, or the vertical one.
  struct CellRule
  {
    /// In the cell's unit cube.
    Box part;
    /// The points along each direction, or 0 if it is left out.
    Triple counts;

    /// Those along a direction, with their weights. One that is left out has its middle.
    std::vector<GaussPoint>
    points(const int direction) const
    {
      std::vector<GaussPoint> rule = gauss_rule(std::max(counts[direction], 1));
      for (auto &[x, weight] : rule)
        {
          x = part.lower[direction] + x * part.size()[direction];
          weight *= part.size()[direction];
        }
      return rule;
    }

    int
    dimension() const
    {
      return int(counts[0] > 0) + int(counts[1] > 0) + int(counts[2] > 0);
    }

    /// The direction in space of the gradients' first component.
    int
    first_component() const
    {
      return dimension() == 1 ? 2 : 0;
    }

    /// The weight of a point over its share of the unit cube, for the @p jacobian there.
    double
    measure(const Jacobian &jacobian) const
    {
      Jacobian kept = jacobian;
      for (int d = 0; d < 3; ++d)
        if (counts[d] == 0 && dimension() == 2)
          kept[d] = {0, 0, 1};
        else if (counts[d] > 0 && dimension() == 1)
          return std::abs(jacobian[d].z);
      return std::abs(determinant(kept));
    }
  };
} // namespace saiga
