#pragma once

#include <saiga/base/lru_cache.h>
#include <saiga/spline/cell_tree.h>
#include <saiga/windows/assembly/cell_rule.h>
#include <saiga/windows/grids/levels.h>

namespace saiga
{
  /// Level 0 in deal.II: a Mesh of the finished part, whose cells become active as the part grows.
  /// Its functions come from FEValues, with FE_Bernstein and Bézier extraction for splines, and
  /// with FE_Q for Lagrange elements.
  class CoarseMesh
  {
  public:
    /// The @p levels must outlive us.
    explicit CoarseMesh(const Levels &levels);

    ~CoarseMesh();

    /// The functions of a @p cell at the points of a @p rule, with lengths in the level's size. Any
    /// thread may ask.
    std::shared_ptr<const ShapeTables>
    tables(const Address &cell, const CellRule &rule) const;

  private:
    struct Evaluator;

    ShapeTables
    tabulate(const Address &cell, const CellRule &rule) const;

    const Levels              &levels;
    CellTree                   tree;
    std::unique_ptr<Evaluator> evaluator;
    /// The cells of a column share a plan, and those of a tier a depth.
    LRUCache<ShapeTables> plans_and_depths;
  };
} // namespace saiga
