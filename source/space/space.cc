#include <saiga/space/mesh.h>
#include <saiga/space/space.h>

namespace saiga
{
  namespace
  {
    /// Multiplies the rows, in one direction of their lexicographic number, by a small matrix.
    void transform_rows(const std::vector<SpanValues> &matrix, const std::size_t stride, const Dense<double> &from, Dense<double> &to)
    {
      const std::size_t n = matrix.size(), width = from.stride();
      to.reset(from.rows(), from.columns());
      for (std::size_t row = 0; row < from.rows(); ++row)
        for (std::size_t a = 0, b = row / stride % n; a < n; ++a)
          if (const double weight = matrix[b][a]; weight != 0)
            {
              const double *const source = from[row + a * stride - b * stride];
              double *const target = to[row];
              for (std::size_t i = 0; i < width; ++i)
                target[i] += weight * source[i];
            }
    }
  }

  Space::Space(std::shared_ptr<const Part> part, CellTree tree, const Basis kind, const int degree)
    : solid(std::move(part)), cell_tree(std::move(tree)), basis_kind(kind), deal(std::make_unique<Mesh>(*solid, cell_tree, kind, degree)),
      functions(std::make_unique<HierarchicalBasis>(cell_tree, deal->cells(), kind == Basis::spline ? Family::spline : Family::lagrange, degree))
  {
    for (const Address &cell : deal->cells())
      numbers.emplace(cell.key(), int(numbers.size()));
  }

  Space::~Space() = default;

  NumberRange Space::owned_cells() const { return {deal->first_owned(), deal->past_owned()}; }

  NumberRange Space::owned_dofs() const { return {functions->n_dofs_before(deal->first_owned()), functions->n_dofs_before(deal->past_owned())}; }

  const Address &Space::address(const int cell) const { return deal->cells()[cell]; }

  Element Space::element(const int cell) const
  {
    const Address &a = address(cell);
    return {solid->shape(a.patch), cell_tree.parameter_box(a), {&functions->line_basis(a, 0), &functions->line_basis(a, 1), &functions->line_basis(a, 2)}, a.index, basis_kind == Basis::simplex};
  }

  CellPoint Space::locate(const Location &location) const
  {
    const Address leaf = cell_tree.leaf_at(location.patch, location.u);
    return {cell_number(leaf), cell_tree.parameter_box(leaf).unit_of(location.u)};
  }

  SideKind Space::side_kind(const int cell, const int side) const
  {
    return cell_tree.is_at_patch_side(address(cell), side) ? solid->side_kind(address(cell).patch, side) : SideKind::interface;
  }

  double Space::largest_cell() const
  {
    double largest = 0;
    for (int cell = 0; cell < n_cells(); ++cell)
      largest = std::max(largest, element(cell).block().size());
    return largest;
  }

  std::vector<int> Space::dofs(const int cell) const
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

  void Space::extraction(const int cell, const std::vector<int> &dofs, Dense<double> &transposed) const
  {
    thread_local std::vector<int> column;
    thread_local Dense<double> scratch;
    column.resize(n_dofs());
    for (std::size_t i = 0; i < dofs.size(); ++i)
      column[dofs[i]] = int(i);
    transposed.reset(functions->nodes_per_cell(), dofs.size());
    for (int n = 0; n < functions->nodes_per_cell(); ++n)
      for (const auto &term : functions->terms(functions->nodes(cell)[n]))
        transposed[n][column[term.dof]] += term.weight;
    if (basis_kind != Basis::spline)
      return;
    for (int d = 0, stride = 1; d < 3; ++d, stride *= degree() + 1)
      {
        transform_rows(functions->line_basis(address(cell), d).extraction(address(cell).index[d]), stride, transposed, scratch);
        std::swap(transposed, scratch);
      }
  }

  void Space::gather(const int cell, const std::vector<double> &coefficients, NodeValues &at_nodes) const
  {
    for (int n = 0; n < functions->nodes_per_cell(); ++n)
      {
        double sum = 0;
        for (const auto &term : functions->terms(functions->nodes(cell)[n]))
          sum += term.weight * coefficients[term.dof];
        at_nodes[n] = sum;
      }
  }

  void Space::distribute(const std::vector<double> &node_loads, std::vector<double> &dof_loads) const
  {
    for (int node = 0; node < functions->n_nodes(); ++node)
      if (const double load = node_loads[node]; load != 0)
        for (const auto &term : functions->terms(node))
          dof_loads[term.dof] += term.weight * load;
  }

  ValueAndGradient Space::evaluate(const std::vector<double> &coefficients, const CellPoint &point) const
  {
    NodeValues at_nodes;
    gather(point.cell, coefficients, at_nodes);
    return element(point.cell).field(at_nodes, point.unit);
  }
}
