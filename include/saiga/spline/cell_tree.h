#pragma once

#include <saiga/base/box.h>
#include <saiga/spline/knot_vector.h>
#include <saiga/spline/topology.h>

#include <unordered_map>

namespace saiga
{
  /// A forest of octrees over the tensor-product cells of joined patches. Cells that share a
  /// vertex differ by one level at most, as p4est needs. The mesh is also admissible of class 3:
  /// truncated splines of three levels at most meet on any cell.
  class CellTree
  {
  public:
    /// @p breakpoints holds the cuts of each line on level 0. @p degree is that of the splines.
    CellTree(Topology topology, std::vector<std::vector<Breakpoint>> breakpoints, int degree);

    const Topology &
    topology() const
    {
      return joints;
    }

    const std::vector<Breakpoint> &
    breakpoints(const int line) const
    {
      return cuts[line];
    }

    int
    n_cells(const int line, const int level) const
    {
      return (int(cuts[line].size()) - 1) << level;
    }

    int
    n_levels() const
    {
      return levels;
    }

    std::size_t
    n_leaves() const
    {
      return leaf_count;
    }

    /// Whether the cell is a leaf or has been split.
    bool
    contains(const Address &cell) const
    {
      return split.count(cell.key()) > 0;
    }

    bool
    is_split(const Address &cell) const;

    /// Whether the indices of the children's functions still fit an Address.
    bool
    can_split(const Address &cell) const;

    /// Splits a cell, its ancestors, and whatever else the grading needs. It must pass can_split().
    void
    refine(const Address &cell);

    CellTree
    without_refinement() const
    {
      return {joints, cuts, degree};
    }

    std::vector<Address>
    roots() const;

    /// Depth first.
    std::vector<Address>
    leaves() const;

    /// The parameters of the patch that the cell covers.
    Box
    parameter_box(const Address &cell) const;

    /// The leaf at the parameters @p u of a patch.
    Address
    leaf_at(int patch, const Vec3 &u) const;

    /// The leaves that share a volume with the @p parameters of a patch.
    std::vector<Address>
    leaves_in(int patch, const Box &parameters) const;

    /// Whether that side of the cell lies on the same side of its patch.
    bool
    is_at_patch_side(const Address &cell, int side) const;

  private:
    Triple
    root_at(int patch, const Vec3 &u) const;
    void
    require_around(const Address &cell, int rings);
    double
    cut_position(int line, int level, int index) const;

    Topology                                joints;
    std::vector<std::vector<Breakpoint>>    cuts;
    int                                     degree;
    int                                     levels     = 1;
    std::size_t                             leaf_count = 0;
    std::unordered_map<std::uint64_t, bool> split;
  };
} // namespace saiga
