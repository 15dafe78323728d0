#include <saiga/base/threads.h>
#include <saiga/geometry/trimming.h>
#include <saiga/space/mesh.h>
#include <saiga/space/space.h>

#include <utility>

#include "transform_rows.h"

namespace saiga
{
  Space::Space(std::shared_ptr<const Part> part, CellTree tree, const Basis kind, const int degree)
    : solid(std::move(part))
    , cell_tree(std::move(tree))
    , chosen(kind)
  {
    // Most cells are quick to cut, so a thread takes several at a time.
    constexpr std::size_t grain = 16;

    require_valid_degree(kind, degree);
    if (kind == Basis::simplex && (cell_tree.n_levels() > 1 || solid->stack() != nullptr))
      throw std::invalid_argument("tetrahedra need a spline part, and a tree of one level.");
    std::vector<Address>                                  cells = cell_tree.leaves();
    std::unordered_map<std::uint64_t, std::vector<Chunk>> by_leaf;
    if (const Stack *stack = solid->stack())
      {
        const std::vector<Address>      leaves = std::exchange(cells, {});
        std::vector<std::vector<Chunk>> found(leaves.size());
        parallel_for(leaves.size(), grain, [&](const std::size_t l) {
          found[l] =
            chunks_in(*stack, Block(solid->shape(0), cell_tree.parameter_box(leaves[l])).box);
        });
        for (std::size_t l = 0; l < leaves.size(); ++l)
          {
            cells.insert(cells.end(), found[l].size(), leaves[l]);
            by_leaf[leaves[l].key()] = std::move(found[l]);
          }
      }

    deal = std::make_unique<Mesh>(*solid, cell_tree, std::move(cells), kind, degree);
    for (int cell = 0; cell < n_cells(); ++cell)
      {
        NumberRange &range =
          numbers.emplace(address(cell).key(), NumberRange{cell, cell}).first->second;
        if (!by_leaf.empty())
          chunks.push_back(std::move(by_leaf[address(cell).key()][range.size()]));
        ++range.end;
      }
    functions =
      std::make_unique<HierarchicalBasis>(cell_tree,
                                          deal->cells(),
                                          kind == Basis::spline ? Family::spline : Family::lagrange,
                                          degree,
                                          chunk_neighbors());
  }

  Space::~Space() = default;

  std::vector<std::vector<int>>
  Space::chunk_neighbors() const
  {
    // A cell has few neighbours to test, so a thread takes many cells at a time.
    constexpr std::size_t grain = 32;

    std::vector<std::vector<int>> neighbors(chunks.size());
    parallel_for(chunks.size(), grain, [&](const std::size_t cell) {
      const Box box = cell_tree.parameter_box(address(int(cell)));
      for (int d = 0; d < 3; ++d)
        {
          Box beyond      = box;
          beyond.lower[d] = box.upper[d];
          beyond.upper[d] = box.upper[d] + 1e-9;
          for (const Address &leaf : cell_tree.leaves_in(0, beyond))
            for (auto [other, past] = cells_in(leaf); other < past; ++other)
              if ((chunks[cell].is_whole && chunks[other].is_whole) ||
                  are_joined(*solid->stack(), chunks[cell], chunks[other]))
                neighbors[cell].push_back(other);
        }
    });
    const std::vector<std::vector<int>> onward = neighbors;
    for (int cell = 0; cell < int(onward.size()); ++cell)
      for (const int other : onward[cell])
        neighbors[other].push_back(cell);
    return neighbors;
  }

  int
  Space::n_cells() const
  {
    return int(deal->cells().size());
  }

  NumberRange
  Space::cells_in(const Address &leaf) const
  {
    const auto found = numbers.find(leaf.key());
    return found != numbers.end() ? found->second : NumberRange();
  }

  const Chunk *
  Space::chunk(const int cell) const
  {
    return chunks.empty() ? nullptr : &chunks[cell];
  }

  bool
  Space::is_cut(const int cell) const
  {
    return !chunks.empty() && !chunks[cell].is_whole;
  }

  NumberRange
  Space::owned_cells() const
  {
    return {deal->first_owned(), deal->past_owned()};
  }

  const Address &
  Space::address(const int cell) const
  {
    return deal->cells()[cell];
  }

  Element
  Space::element(const int cell) const
  {
    const Address &a = address(cell);
    return {
      solid->shape(a.patch),
      cell_tree.parameter_box(a),
      {&functions->line_basis(a, 0), &functions->line_basis(a, 1), &functions->line_basis(a, 2)},
      a.index,
      chosen == Basis::simplex};
  }

  CellPoint
  Space::locate(const Location &location) const
  {
    // In the parameters. A point on the surface may fall into an empty cell by rounding, so the
    // cells this near are searched too.
    constexpr double reach = 1e-5;

    const Address leaf = cell_tree.leaf_at(location.patch, location.u);
    int           cell = cells_in(leaf).begin;
    if (cells_in(leaf).size() != 1)
      {
        const Vec3 point = solid->shape(0).position(location.u), near{reach, reach, reach};
        double     least = infinity;
        for (const Address &other : cell_tree.leaves_in(0, {location.u - near, location.u + near}))
          for (auto [c, past] = cells_in(other); c < past; ++c)
            for (const Prism &prism : chunks[c].prisms)
              if (const double distance = prism.distance(point); distance < least)
                std::tie(least, cell) = std::pair(distance, c);
      }
    return {cell, cell_tree.parameter_box(address(cell)).unit_of(location.u)};
  }

  SideKind
  Space::side_kind(const int cell, const int side) const
  {
    return cell_tree.is_at_patch_side(address(cell), side) ?
             solid->side_kind(address(cell).patch, side) :
             SideKind::interface;
  }

  std::vector<int>
  Space::dofs(const int cell) const
  {
    thread_local std::vector<char> seen;
    seen.resize(n_dofs());
    std::vector<int> list;
    for (int n = 0; n < functions->nodes_per_cell(); ++n)
      for (const auto &term : functions->terms(functions->nodes(cell)[n]))
        if (std::exchange(seen[term.dof], 1) == 0)
          list.push_back(term.dof);
    for (const int dof : list)
      seen[dof] = 0;
    std::sort(list.begin(), list.end());
    return list;
  }

  void
  Space::extraction(const int cell, const std::vector<int> &dofs, Dense<double> &transposed) const
  {
    thread_local std::vector<int> column;

    column.resize(n_dofs());
    for (std::size_t i = 0; i < dofs.size(); ++i)
      column[dofs[i]] = int(i);
    transposed.reset(functions->nodes_per_cell(), dofs.size());
    for (int n = 0; n < functions->nodes_per_cell(); ++n)
      for (const auto &term : functions->terms(functions->nodes(cell)[n]))
        transposed[n][column[term.dof]] += term.weight;
    if (chosen != Basis::spline)
      return;
    for (int d = 0, stride = 1; d < 3; ++d, stride *= degree() + 1)
      transform_rows(functions->line_basis(address(cell), d).extraction(address(cell).index[d]),
                     degree() + 1,
                     stride,
                     transposed);
  }

  void
  Space::gather(const int cell, const std::vector<double> &coefficients, NodeValues &at_nodes) const
  {
    for (int n = 0; n < functions->nodes_per_cell(); ++n)
      {
        double sum = 0;
        for (const auto &term : functions->terms(functions->nodes(cell)[n]))
          sum += term.weight * coefficients[term.dof];
        at_nodes[n] = sum;
      }
  }

  void
  Space::distribute(const std::vector<double> &node_loads, std::vector<double> &dof_loads) const
  {
    for (int node = 0; node < functions->n_nodes(); ++node)
      if (const double load = node_loads[node]; load != 0)
        for (const auto &term : functions->terms(node))
          dof_loads[term.dof] += term.weight * load;
  }

  ValueAndGradient
  Space::evaluate(const std::vector<double> &coefficients, const CellPoint &point) const
  {
    NodeValues at_nodes;
    gather(point.cell, coefficients, at_nodes);
    return element(point.cell).field(at_nodes, point.unit);
  }
} // namespace saiga
