#pragma once

#include <saiga/spline/cell_tree.h>

namespace saiga
{
  /// Finds the connected parts of functions' supports, on a mesh of trimmed cells.
  class Supports
  {
  public:
    /// The arguments must outlive us. See HierarchicalBasis.
    Supports(const CellTree                      &tree,
             const std::vector<Address>          &cells,
             const std::vector<std::vector<int>> &neighbors);

    struct Component
    {
      /// In ascending order. It is left empty if the support has no other component.
      std::vector<int> cells;
      /// The level of its coarsest cell.
      int level = Address::most_levels;
      /// The least key and ordinal of its cells, which do not depend on their order.
      std::pair<std::uint64_t, int> name{~std::uint64_t(0), 0};
      /// The node that stands for the function there, or -1 before it has one.
      int node = -1;
    };

    /// The parts of the cells from @p from up to @p to on a @p level of patch 0.
    std::vector<Component>
    components(int level, const Triple &from, const Triple &to);

  private:
    void
    collect(const Address &cell, std::vector<int> &found);

    const CellTree                      &tree;
    const std::vector<Address>          &cells;
    const std::vector<std::vector<int>> &neighbors;
    /// For each cell of the tree, the trimmed cells in it.
    std::unordered_map<std::uint64_t, std::vector<int>> contents;
    std::vector<char>                                   is_pending;
  };
} // namespace saiga
