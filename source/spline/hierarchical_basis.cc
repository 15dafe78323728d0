#include <saiga/spline/hierarchical_basis.h>

#include <optional>
#include <utility>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    /// A connected part of a function's support.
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

    /// Finds the components of functions' supports, on a mesh of trimmed cells.
    class Supports
    {
    public:
      /// The arguments must outlive us. See HierarchicalBasis.
      Supports(const CellTree                      &tree,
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

      /// The parts of the cells from @p from up to @p to on a @p level of patch 0.
      std::vector<Component>
      components(const int level, const Triple &from, const Triple &to)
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

    private:
      void
      collect(const Address &cell, std::vector<int> &found)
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

      const CellTree                      &tree;
      const std::vector<Address>          &cells;
      const std::vector<std::vector<int>> &neighbors;
      /// For each cell of the tree, the trimmed cells in it.
      std::unordered_map<std::uint64_t, std::vector<int>> contents;
      std::vector<char>                                   is_pending;
    };
  } // namespace

  class HierarchicalBasis::Builder
  {
  public:
    Builder(HierarchicalBasis                   &basis,
            const CellTree                      &tree,
            const std::vector<Address>          &cells,
            const std::vector<std::vector<int>> &neighbors)
      : basis(basis)
      , tree(tree)
    {
      if (!neighbors.empty())
        supports.emplace(tree, cells, neighbors);
    }

    void
    add_cell(const Address &cell)
    {
      Triple from, to;
      for (int d = 0; d < 3; ++d)
        {
          from[d] = basis.line_basis(cell, d).first_function(cell.index[d]);
          to[d]   = from[d] + basis.p + 1;
        }
      for_each_index(from, to, [&](const Triple &index) {
        basis.cell_nodes.push_back(node({cell.patch, cell.level, index}));
      });
      basis.dofs_before.push_back(n_dofs);
    }

  private:
    int
    node(const Address &function)
    {
      if (supports)
        return trimmed_node(function);
      if (const auto known = numbers.find(function.key()); known != numbers.end())
        return known->second;
      const auto images = tree.topology().images(
        function, [&](const int line) { return basis.bases[line][function.level].n_functions(); });
      bool          is_free = true;
      std::uint64_t name    = function.key();
      for (const auto &image : images)
        {
          is_free = is_free && has_whole_support(image.address);
          name    = std::min(name, image.address.key());
        }
      const int number = add_node(function, is_free, {name, {}});
      for (const auto &image : images)
        numbers[image.address.key()] = number;
      return number;
    }

    /// The copy of a function that lives on the cell being added.
    int
    trimmed_node(const Address &function)
    {
      std::vector<Component> &all = copies[function.key()];
      if (all.empty())
        {
          const auto [from, to] = support(function);
          all                   = supports->components(function.level, from, to);
        }
      const int  cell = int(basis.dofs_before.size()) - 1;
      Component &copy = *std::find_if(all.begin(), all.end() - 1, [&](const Component &other) {
        return std::binary_search(other.cells.begin(), other.cells.end(), cell);
      });
      if (copy.node < 0)
        copy.node = add_node(function, copy.level >= function.level, {function.key(), copy.name});
      return copy.node;
    }

    int
    add_node(const Address                         &function,
             const bool                             is_free,
             const decltype(dof_names)::value_type &name)
    {
      if (is_free)
        basis.dof_names.push_back(name);
      std::vector<Term> row = is_free ? std::vector<Term>{{n_dofs++, 1.}} : from_parents(function);
      basis.rows.push_back(std::move(row));
      return basis.n_nodes() - 1;
    }

    /// The first cell and the one past the last, on the function's level.
    std::pair<Triple, Triple>
    support(const Address &function) const
    {
      Triple from, to;
      for (int d = 0; d < 3; ++d)
        std::tie(from[d], to[d]) = basis.line_basis(function, d).support(function.index[d]);
      return {from, to};
    }

    bool
    has_whole_support(const Address &function) const
    {
      if (function.level == 0)
        return true;
      const auto [from, to] = support(function);
      bool whole            = true;
      for_each_index({from[0] / 2, from[1] / 2, from[2] / 2},
                     {(to[0] + 1) / 2, (to[1] + 1) / 2, (to[2] + 1) / 2},
                     [&](const Triple &index) {
                       whole = whole && tree.is_split({function.patch, function.level - 1, index});
                     });
      return whole;
    }

    std::vector<Term>
    from_parents(const Address &function)
    {
      Address                parent{function.patch, function.level - 1, {}};
      std::array<Stencil, 3> stencil;
      for (int d = 0; d < 3; ++d)
        stencil[d] = basis.line_basis(parent, d).refinement_row(basis.line_basis(function, d),
                                                                function.index[d]);

      std::vector<std::pair<int, double>> parents;
      for_each_index({}, {basis.p + 1, basis.p + 1, basis.p + 1}, [&](const Triple &a) {
        double weight = 1;
        for (int d = 0; d < 3; ++d)
          {
            weight *= std::abs(stencil[d].weights[a[d]]) < 1e-12 ? 0 : stencil[d].weights[a[d]];
            parent.index[d] = stencil[d].first + a[d];
          }
        if (weight != 0)
          parents.emplace_back(node(parent), weight);
      });

      std::vector<Term> row;
      slot.resize(n_dofs, -1);
      for (const auto &[number, weight] : parents)
        for (const Term &term : basis.rows[number])
          {
            if (slot[term.dof] < 0)
              {
                slot[term.dof] = int(row.size());
                row.push_back({term.dof, 0.});
              }
            row[slot[term.dof]].weight += weight * term.weight;
          }
      for (const Term &term : row)
        slot[term.dof] = -1;
      return row;
    }

    HierarchicalBasis                                        &basis;
    const CellTree                                           &tree;
    std::optional<Supports>                                   supports;
    std::unordered_map<std::uint64_t, std::vector<Component>> copies;
    std::unordered_map<std::uint64_t, int>                    numbers;
    std::vector<int> slot; // of each degree of freedom in the row being summed
    int              n_dofs = 0;
  };

  HierarchicalBasis::HierarchicalBasis(const CellTree                      &tree,
                                       const std::vector<Address>          &cells,
                                       const Family                         family,
                                       const int                            degree,
                                       const std::vector<std::vector<int>> &neighbors)
    : p(degree)
    , lines(tree.topology().lines)
    , bases(tree.topology().n_lines)
  {
    for (std::size_t line = 0; line < bases.size(); ++line)
      {
        bases[line].emplace_back(family, degree, tree.breakpoints(int(line)));
        while (int(bases[line].size()) < tree.n_levels())
          bases[line].push_back(bases[line].back().bisected());
      }
    Builder builder(*this, tree, cells, neighbors);
    for (const Address &cell : cells)
      builder.add_cell(cell);
  }

  std::vector<int>
  HierarchicalBasis::canonical_order() const
  {
    return order_by(n_dofs(), [&](const int dof) { return dof_names[dof]; });
  }
} // namespace saiga
