#include "supports.h"

#include <utility>

namespace saiga
{
  Supports::Supports(const CellTree                      &tree,
                     const std::vector<Address>          &cells,
                     const std::vector<std::vector<int>> &neighbors)
    : tree(tree)
    , cells(cells)
    , neighbors(neighbors)
    , is_pending(cells.size())
  {
    for (int c = 0; c < int(cells.size()); ++c)
      for (Address cell = cells[c]; cell.level >= 0; cell = cell.parent())
        contents[cell.key()].push_back(c);
  }

  void
  Supports::collect(const Address &cell, std::vector<int> &found)
  {
    if (const auto entry = contents.find(cell.key()); entry != contents.end())
      {
        for (const int c : entry->second)
          if (std::exchange(is_pending[c], 1) == 0)
            found.push_back(c);
      }
    else if (!tree.contains(cell))
      collect(cell.parent(), found);
  }

  std::vector<Supports::Component>
  Supports::components(const int level, const Triple &from, const Triple &to)
  {
    std::vector<int> all;
    for_each_index(from, to, [&](const Triple &index) { collect({0, level, index}, all); });

    std::vector<Component> found;
    for (const int seed : all)
      if (std::exchange(is_pending[seed], 0) != 0)
        {
          Component &component = found.emplace_back();
          component.cells      = {seed};
          for (std::size_t next = 0; next < component.cells.size(); ++next)
            {
              const int c       = component.cells[next];
              int       ordinal = 0;
              while (c > ordinal && cells[c - ordinal - 1].key() == cells[c].key())
                ++ordinal;
              component.name  = std::min(component.name, {cells[c].key(), ordinal});
              component.level = std::min(component.level, cells[c].level);
              for (const int neighbor : neighbors[c])
                if (std::exchange(is_pending[neighbor], 0) != 0)
                  component.cells.push_back(neighbor);
            }
        }
    if (found.size() == 1)
      found[0].cells = std::vector<int>();
    for (Component &component : found)
      std::sort(component.cells.begin(), component.cells.end());
    return found;
  }
} // namespace saiga
