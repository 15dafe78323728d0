#pragma once

#include <saiga/geometry/trimming.h>
#include <saiga/space/space.h>

#include <algorithm>
#include <memory>
#include <optional>

namespace saiga
{
  /// The cells of a window or of a whole mesh, and the numbers of their functions, which are called
  /// nodes. The terms of the weak form see a mesh through this interface alone.
  class DoFMap
  {
  public:
    virtual ~DoFMap() = default;

    /// A cell of the grid is here once for each separate piece of the part in it.
    struct Cell
    {
      Address address;

      /// Null if it is not trimmed.
      std::shared_ptr<const std::vector<Prism>> prisms;
    };

    const std::vector<Cell> &
    cells() const
    {
      return list;
    }

    virtual Element
    element(int cell) const = 0;

    /// The box, in a cell's unit cube, that lies below the top.
    virtual Box
    filled(int /*cell*/) const
    {
      return unit_cube;
    }

    /// False only for a cell that surely lies below the top.
    virtual bool
    may_reach_top(int /*cell*/) const
    {
      return true;
    }

    /// Two numbers by which other meshes know the same cell, if they may have it.
    virtual std::optional<std::array<std::int64_t, 2>>
    name(int /*cell*/) const
    {
      return std::nullopt;
    }

    int
    nodes_per_cell() const
    {
      return (degree + 1) * (degree + 1) * (degree + 1);
    }

    /// In the order of Element::values().
    const int *
    nodes(const int cell) const
    {
      return &numbers[std::size_t(cell) * nodes_per_cell()];
    }

    /// The coefficients of a @p cell, where each node has `value(node)`.
    template <typename Value>
    NodeValues
    gather(const int cell, const Value &value) const
    {
      NodeValues values;
      std::transform(nodes(cell), nodes(cell) + nodes_per_cell(), values.begin(), value);
      return values;
    }

    int
    n_nodes() const
    {
      return count;
    }

    /// The free nodes come first. Only they take loads.
    int
    n_free() const
    {
      return free_count;
    }

    /// Where levels of refinement meet, some free nodes follow from others. Then there are fewer
    /// unknowns than free nodes.
    virtual int
    n_unknowns() const
    {
      return free_count;
    }

    /// Sets the coefficients of the free @p nodes from the @p unknowns.
    virtual void
    expand(const float *unknowns, float *nodes) const
    {
      std::copy_n(unknowns, free_count, nodes);
    }

    /// The transpose: sets the loads on the @p unknowns from those on the @p nodes.
    virtual void
    condense(const float *nodes, float *unknowns) const
    {
      std::copy_n(nodes, free_count, unknowns);
    }

    const int degree;

    /// In m: a typical cell's size h. Loads are in K h³, and times in h²/α, so that they are of
    /// size 1 in single precision.
    const double unit;

  protected:
    DoFMap(const int degree, const double unit)
      : degree(degree)
      , unit(unit)
    {}

    std::vector<Cell> list;
    std::vector<int>  numbers;
    int               count = 0, free_count = 0;
  };
} // namespace saiga
