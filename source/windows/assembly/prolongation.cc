#include <saiga/base/gauss.h>
#include <saiga/windows/assembly/window.h>

#include <Eigen/LU>
#include <map>

namespace saiga
{
  namespace
  {
    /// Entry (a, b) is the coefficient of a cell's function a in the function b of its parent.
    using BasisChange =
      Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor, 5, 5>;

    /// The cell of a @p coarse line that holds a cell of a @p fine one.
    int
    holding_cell(const Levels::Line &fine, const Levels::Line &coarse, const int cell)
    {
      return coarse.cell_at((fine.cuts[cell] + fine.cuts[cell + 1]) / 2);
    }

    /// Both sets of functions span the cell's polynomials, so it follows from interpolation.
    BasisChange
    change_of_basis(const Levels::Line &fine, const Levels::Line &coarse, const int cell)
    {
      const int   m = fine.basis.degree() + 1, parent = holding_cell(fine, coarse, cell);
      BasisChange ours(m, m), theirs(m, m);
      for (int q = 0; q < m; ++q)
        {
          const double x = gauss_rule(m)[q].x,
                       u = fine.cuts[cell] + x * (fine.cuts[cell + 1] - fine.cuts[cell]);
          SpanValues values, unused;
          fine.basis.evaluate(cell, x, values, unused);
          std::copy_n(values.begin(), m, ours.row(q).begin());
          coarse.basis.evaluate(parent,
                                (u - coarse.cuts[parent]) /
                                  (coarse.cuts[parent + 1] - coarse.cuts[parent]),
                                values,
                                unused);
          std::copy_n(values.begin(), m, theirs.row(q).begin());
        }

      return ours.lu().solve(theirs);
    }
  } // namespace

  SparseRows
  prolongation(const WindowDoFs &child, const WindowDoFs &parent)
  {
    // Smaller weights are the rounding of zeros, and single precision would lose them. Leaving them
    // out keeps the rows sparse.
    constexpr double least_weight = 1e-7;

    const Levels &levels = child.levels;
    const int     m      = levels.degree() + 1;

    struct Source
    {
      int                                holder = -1;
      std::array<const BasisChange *, 3> changes{};
    };

    std::vector<Source>                           sources(child.cells().size());
    std::map<Triple, std::pair<int, BasisChange>> known;
    for (int cell = 0; cell < int(child.cells().size()); ++cell)
      {
        const Address &address = child.cells()[cell].address;
        Address        above{address.patch, parent.level, {}};
        Source        &source = sources[cell];
        for (int d = 0; d < 3; ++d)
          {
            const auto [entry, is_new] = known.try_emplace({address.patch, d, address.index[d]});
            if (is_new)
              {
                const Levels::Line &fine   = levels.line(child.level, address.patch, d),
                                   &coarse = parent.levels.line(parent.level, address.patch, d);
                entry->second              = {holding_cell(fine, coarse, address.index[d]),
                                              change_of_basis(fine, coarse, address.index[d])};
              }
            above.index[d]    = entry->second.first;
            source.changes[d] = &entry->second.second;
          }
        source.holder = parent.holder(above, child.cells()[cell], levels);
      }

    // Any one cell of a node tells its coefficient.
    const int        n = m * m * m;
    std::vector<int> places(child.n_nodes(), -1);
    for (int cell = int(sources.size()) - 1; cell >= 0; --cell)
      if (const int *const nodes = child.nodes(cell); sources[cell].holder >= 0)
        for (int local = 0; local < n; ++local)
          places[nodes[local]] = cell * n + local;

    SparseRows rows;
    rows.columns.reserve(places.size() * m * m);
    rows.values.reserve(places.size() * m * m);
    for (const int place : places)
      {
        const auto [holder, changes] = place >= 0 ? sources[place / n] : Source();
        const int  local             = place % n;
        const auto is_zero           = [](const double weight) {
          return std::abs(weight) < least_weight;
        };
        const int *const nodes = holder >= 0 ? parent.nodes(holder) : nullptr;
        for (int k = 0; k < m && holder >= 0; ++k)
          if (const double z = (*changes[2])(local / m / m, k); !is_zero(z))
            for (int j = 0; j < m; ++j)
              if (const double y = (*changes[1])(local / m % m, j); !is_zero(y))
                for (int i = 0; i < m; ++i)
                  if (const double x = (*changes[0])(local % m, i); !is_zero(x))
                    {
                      rows.columns.push_back(nodes[i + m * (j + m * k)]);
                      rows.values.push_back(float(x * y * z));
                    }
        rows.starts.push_back(int(rows.columns.size()));
      }
    return rows;
  }
} // namespace saiga
