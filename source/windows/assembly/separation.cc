#include "separation.h"

#include <utility>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    /// The cells of a plan or of a depth, each with its matrices and its functions.
    struct Section
    {
      std::vector<const CellMatrices *> cells;
      std::vector<int>                  functions;
      int                               size = 0;

      /// With the functions in another @p order, of which so many are @p free.
      SeparableMatrices::Part
      assemble(const std::vector<int> &order, const int free) const
      {
        const std::size_t per_cell = functions.size() / cells.size();
        std::vector<int>  numbers(size);
        for (int i = 0; i < size; ++i)
          numbers[order[i]] = i;
        std::vector<std::vector<std::size_t>> places(size);
        for (std::size_t at = 0; at < functions.size(); ++at)
          places[functions[at]].push_back(at);

        SeparableMatrices::Part part{{}, {}, size};
        std::vector<int>        entries(size, -1);
        std::vector<double>     mass, stiffness;
        for (int row = 0; row < free; ++row)
          {
            for (const std::size_t at : places[order[row]])
              {
                const CellMatrices &cell = *cells[at / per_cell];
                const std::size_t   a    = at % per_cell;
                for (std::size_t b = 0; b < per_cell; ++b)
                  {
                    const int column = numbers[functions[at - a + b]];
                    if (entries[column] < part.mass.starts.back())
                      {
                        entries[column] = int(mass.size());
                        part.mass.columns.push_back(column);
                        mass.push_back(0);
                        stiffness.push_back(0);
                      }
                    mass[entries[column]] += cell.mass[a][b];
                    stiffness[entries[column]] += cell.stiffness[a][b];
                  }
              }
            mass[entries[row]] += least_diagonal;
            part.mass.starts.push_back(int(mass.size()));
          }
        part.stiffness = part.mass;
        part.mass.values.assign(mass.begin(), mass.end());
        part.stiffness.values.assign(stiffness.begin(), stiffness.end());
        return part;
      }
    };

    /// A window's cells as columns and tiers, and its nodes as products of their functions.
    class Separation
    {
    public:
      Separation(const WindowDoFs &layout, const Solids &solids)
        : layout(layout)
        , solids(solids)
        , up(solids[0]->matrices.vertical)
        , m(layout.levels.degree() + 1)
        , split(m, up)
      {
        int highest = 0;
        for (const WindowDoFs::Cell &cell : layout.cells())
          {
            lowest  = std::min(lowest, cell.address.index[up]);
            highest = std::max(highest, cell.address.index[up]);
          }

        const LineBasis &basis =
          layout.levels.line(layout.level, layout.cells()[0].address.patch, up).basis;
        for (int tier = lowest; tier <= highest; ++tier)
          for (int k = 0; k < m; ++k)
            depth.functions.push_back(basis.first_function(tier) - basis.first_function(lowest) +
                                      k);
        depth.size = depth.functions.back() + 1;
        depth.cells.resize(highest - lowest + 1);

        std::vector<int> function_of(layout.n_nodes(), -1);
        for (int cell = 0; cell < int(solids.size()); ++cell)
          if (layout.cells()[cell].address.index[up] == lowest)
            {
              columns.emplace(layout.levels.key(layout.cells()[cell].address),
                              int(plan.cells.size()));
              plan.cells.push_back(solids[cell]->matrices.terms[0].plan.get());
              for (const int a : split.in_plan)
                {
                  int &function = function_of[layout.nodes(cell)[a]];
                  plan.functions.push_back(function >= 0 ? function : function = plan.size++);
                }
            }
      }

      /// Returns whether each node is one product, and each product one node.
      bool
      find_nodes()
      {
        if (plan.size * depth.size != layout.n_nodes() ||
            plan.cells.size() * depth.cells.size() != solids.size())
          return false;
        nodes.assign(layout.n_nodes(), -1);
        for (int cell = 0; cell < int(solids.size()); ++cell)
          {
            Address    foot   = layout.cells()[cell].address;
            const int  tier   = std::exchange(foot.index[up], lowest) - lowest;
            const auto column = columns.find(layout.levels.key(foot));
            if (column == columns.end())
              return false;
            depth.cells[tier] = solids[cell]->matrices.terms[0].depth.get();

            const int *const        of_cell = layout.nodes(cell),
                             *const functions =
                               &plan.functions[column->second * split.in_plan.size()],
                             first = depth.functions[std::size_t(tier) * m];
            for (std::size_t i = 0; i < split.in_plan.size(); ++i)
              for (int k = 0; k < m; ++k)
                if (const int node = of_cell[split.in_plan[i] + k * split.stride],
                    before = std::exchange(nodes[functions[i] * depth.size + first + k], node);
                    before >= 0 && before != node)
                  return false;
          }
        return true;
      }

      /// Null unless the free nodes are the products of some functions with some others.
      std::shared_ptr<const SeparableMatrices>
      matrices() const
      {
        // The order of the nodes keeps the band narrow, and has the free ones first.
        const auto node = [&](const int in_plan, const int in_depth) {
          return nodes[in_plan * depth.size + in_depth];
        };
        const int first = int(std::find(nodes.begin(), nodes.end(), 0) - nodes.begin());
        const std::vector<int> across =
          order_by(plan.size, [&](const int i) { return node(i, first % depth.size); });
        const std::vector<int> down =
          order_by(depth.size, [&](const int k) { return node(first / depth.size, k); });

        std::vector<int> table;
        int              free_across = 0, free_down = 0;
        for (int i = 0; i < plan.size; ++i)
          for (int k = 0; k < depth.size; ++k)
            if (table.emplace_back(node(across[i], down[k])) < layout.n_free())
              {
                free_across = std::max(free_across, i + 1);
                free_down   = std::max(free_down, k + 1);
              }
        if (free_across * free_down != layout.n_free())
          return nullptr;

        SeparableMatrices::Part vertical = depth.assemble(down, free_down);
        for (int row = 0; row < free_down; ++row)
          for (int at = vertical.mass.starts[row]; at < vertical.mass.starts[row + 1]; ++at)
            if (vertical.mass.columns[at] == row)
              vertical.mass.values[at] *= float(1 + diagonal_share);
        return std::make_shared<const SeparableMatrices>(
          plan.assemble(across, free_across), vertical, std::move(table));
      }

    private:
      const WindowDoFs &layout;
      const Solids     &solids;

      /// The vertical direction, and the functions along a cell.
      int       up, m;
      CellSplit split;

      /// The index of the first tier, and the number of each of its cells, by their keys.
      int                                   lowest = std::numeric_limits<int>::max();
      std::unordered_map<std::int64_t, int> columns;

      Section          plan, depth;
      std::vector<int> nodes;
    };
  } // namespace

  bool
  stands_upright(const WindowDoFs &layout, const Solids &solids)
  {
    const Levels &levels = layout.levels;
    const int     patch = layout.cells()[0].address.patch, up = solids[0]->matrices.vertical;
    for (std::size_t cell = 0; cell < solids.size(); ++cell)
      if (const int other = layout.cells()[cell].address.patch;
          solids[cell]->prisms || up < 0 || solids[cell]->matrices.vertical != up ||
          levels.posture(other).rises != levels.posture(patch).rises ||
          &levels.line(layout.level, other, up) != &levels.line(layout.level, patch, up))
        return false;
    return true;
  }

  std::shared_ptr<const SeparableMatrices>
  separated(const WindowDoFs &layout, const Solids &solids)
  {
    if (layout.n_free() == 0 || !stands_upright(layout, solids))
      return nullptr;
    Separation separation(layout, solids);
    return separation.find_nodes() ? separation.matrices() : nullptr;
  }
} // namespace saiga
