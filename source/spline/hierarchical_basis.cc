#include <saiga/spline/hierarchical_basis.h>

#include <numeric>
#include <optional>

#include "supports.h"

namespace saiga
{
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
    using Component = Supports::Component;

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
    std::vector<int> order(n_dofs());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](const int a, const int b) {
      return dof_names[a] < dof_names[b];
    });
    return order;
  }
} // namespace saiga
