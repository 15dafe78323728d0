#include <saiga/spline/hierarchical_basis.h>

#include <numeric>

namespace saiga
{
  class HierarchicalBasis::Builder
  {
  public:
    Builder(HierarchicalBasis &basis, const CellTree &tree) : basis(basis), tree(tree) {}

    void add_cell(const Address &cell)
    {
      Triple from, to;
      for (int d = 0; d < 3; ++d)
        {
          from[d] = basis.line_basis(cell, d).first_function(cell.index[d]);
          to[d] = from[d] + basis.p + 1;
        }
      for_each_index(from, to, [&](const Triple &index) { basis.cell_nodes.push_back(node({cell.patch, cell.level, index})); });
      basis.dofs_before.push_back(n_dofs);
    }

  private:
    int node(const Address &function)
    {
      if (const auto known = numbers.find(function.key()); known != numbers.end())
        return known->second;
      const auto images = tree.topology().images(function, [&](const int line) { return basis.bases[line][function.level].n_functions(); });
      const bool is_free = std::all_of(images.begin(), images.end(), [&](const auto &image) { return has_whole_support(image.address); });
      std::vector<Term> row = is_free ? std::vector<Term>{{n_dofs++, 1.}} : from_parents(function);
      if (is_free)
        basis.dof_names.push_back(std::min_element(images.begin(), images.end(), [](const auto &a, const auto &b) { return a.address.key() < b.address.key(); })->address.key());
      for (const auto &image : images)
        numbers[image.address.key()] = basis.n_nodes();
      basis.rows.push_back(std::move(row));
      return basis.n_nodes() - 1;
    }

    bool has_whole_support(const Address &function) const
    {
      if (function.level == 0)
        return true;
      Triple from, to;
      for (int d = 0; d < 3; ++d)
        {
          const auto [first, past] = basis.line_basis(function, d).support(function.index[d]);
          from[d] = first / 2;
          to[d] = (past + 1) / 2;
        }
      bool whole = true;
      for_each_index(from, to, [&](const Triple &index) { whole = whole && tree.is_split({function.patch, function.level - 1, index}); });
      return whole;
    }

    std::vector<Term> from_parents(const Address &function)
    {
      Address parent{function.patch, function.level - 1, {}};
      std::array<Stencil, 3> stencil;
      for (int d = 0; d < 3; ++d)
        stencil[d] = basis.line_basis(parent, d).refinement_row(basis.line_basis(function, d), function.index[d]);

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

    HierarchicalBasis &basis;
    const CellTree &tree;
    std::unordered_map<std::uint64_t, int> numbers;
    std::vector<int> slot; // of each degree of freedom in the row being summed
    int n_dofs = 0;
  };

  HierarchicalBasis::HierarchicalBasis(const CellTree &tree, const std::vector<Address> &cells, const Family family, const int degree) : p(degree), lines(tree.topology().lines), bases(tree.topology().n_lines)
  {
    for (std::size_t line = 0; line < bases.size(); ++line)
      {
        bases[line].emplace_back(family, degree, tree.breakpoints(int(line)));
        while (int(bases[line].size()) < tree.n_levels())
          bases[line].push_back(bases[line].back().bisected());
      }
    Builder builder(*this, tree);
    for (const Address &cell : cells)
      builder.add_cell(cell);
  }

  std::vector<int> HierarchicalBasis::canonical_order() const
  {
    std::vector<int> order(n_dofs());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](const int a, const int b) { return dof_names[a] < dof_names[b]; });
    return order;
  }
}
