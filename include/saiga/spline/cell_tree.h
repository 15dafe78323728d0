/// @file
/// The cells of a locally refined mesh, without their geometry.

#pragma once

#include <saiga/base/box.h>
#include <saiga/spline/knot_vector.h>
#include <saiga/spline/topology.h>

#include <unordered_map>

namespace saiga
{
  /// The cells of a locally refined mesh, in the parameters of joined patches. The tensor-product
  /// cells of level 0 are the roots of octrees. A cell that is not split is a leaf, which deal.II
  /// calls an active cell. The tree knows no geometry and no MPI.
  ///
  /// refine() keeps the mesh graded. Leaves that share a vertex differ by one level at most, as
  /// p4est needs, and truncated splines of three levels at most meet on any cell (the mesh is
  /// admissible of class 3).
  class CellTree
  {
  public:
    /// Makes a tree with the cells of level 0 alone.
    /// @param topology How the patches are joined.
    /// @param breakpoints For each line of the topology, the ends of its cells, ascending from 0 to
    ///   1.
    /// @param degree The degree of the splines that the mesh is graded for. The higher it is, the
    ///   further refinement spreads.
    CellTree(Topology topology, std::vector<std::vector<Breakpoint>> breakpoints, int degree);

    /// How the patches are joined.
    const Topology &
    topology() const
    {
      return joints;
    }

    /// The ends of the cells of level 0 along a @p line of the topology(), ascending from 0 to 1.
    const std::vector<Breakpoint> &
    breakpoints(const int line) const
    {
      return cuts[line];
    }

    /// The number of cells along a @p line of the topology(), if all were refined to the given
    /// @p level.
    int
    n_cells(const int line, const int level) const
    {
      return (int(cuts[line].size()) - 1) << level;
    }

    /// The number of levels in use. It is 1 before any refinement.
    int
    n_levels() const
    {
      return levels;
    }

    /// The number of cells that are not split.
    std::size_t
    n_leaves() const
    {
      return leaf_count;
    }

    /// Whether @p cell exists in the tree, as a leaf or as a cell that has been split.
    bool
    contains(const Address &cell) const
    {
      return split.count(cell.key()) > 0;
    }

    /// Whether @p cell has children. It is false for a leaf, and for a cell that does not exist.
    bool
    is_split(const Address &cell) const;

    /// Whether @p cell may be refined: the indices of the next level's cells and functions must
    /// stay below Address::most_indices.
    bool
    can_split(const Address &cell) const;

    /// Splits @p cell into eight, along with its ancestors and whichever neighbours the grading
    /// needs. A cell that is split already is left alone. can_split() must be true for it.
    void
    refine(const Address &cell);

    /// A new tree with this one's cells of level 0, and no others.
    CellTree
    without_refinement() const
    {
      return {joints, cuts, degree};
    }

    /// The cells of level 0, patch by patch, with the first direction running fastest.
    std::vector<Address>
    roots() const;

    /// The cells that are not split, in the order of a depth-first walk from the roots().
    std::vector<Address>
    leaves() const;

    /// The box of its patch's parameters, within [0, 1]³, that @p cell covers.
    Box
    parameter_box(const Address &cell) const;

    /// The leaf that contains the parameters @p u of a @p patch. A point between two cells belongs
    /// to the upper one.
    Address
    leaf_at(int patch, const Vec3 &u) const;

    /// The leaves of a @p patch that overlap the box @p parameters. Those that only touch it are
    /// left out.
    std::vector<Address>
    leaves_in(int patch, const Box &parameters) const;

    /// Whether a @p side of @p cell lies on the boundary of its patch. Sides are numbered from 0 to
    /// 5 like deal.II's faces.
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
