#include <saiga/correction/solution.h>

namespace saiga
{
  void
  Solution::gather(const int cell, Cell &nodes) const
  {
    const HierarchicalBasis &basis = space->basis();
    for (int n = 0; n < basis.nodes_per_cell(); ++n)
      {
        Parabola sum;
        for (const auto &[dof, weight] : basis.terms(basis.nodes(cell)[n]))
          sum.add(weight, {start[dof], change[dof], bend[dof]});
        nodes[n] = sum;
      }
  }

  Parabola
  Solution::combine(const NodeValues &weights, const Cell &nodes) const
  {
    Parabola sum;
    for (int n = 0, count = space->basis().nodes_per_cell(); n < count; ++n)
      sum.add(weights[n], nodes[n]);
    return sum;
  }
} // namespace saiga
