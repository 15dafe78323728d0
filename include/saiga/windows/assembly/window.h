#pragma once

#include <saiga/windows/assembly/domain.h>
#include <saiga/windows/assembly/system_matrices.h>
#include <saiga/windows/nonlinear/window_points.h>

namespace saiga
{
  /// The heat equation on some cells of one level: M u' + K u = f for the free nodes. Lengths are
  /// in the level's cell size h, and times in h²/α. Level 0 is the window that covers the whole
  /// part.
  class Window : public Domain
  {
  public:
    /// On the @p cells of a region, with their @p matrices. The @p store must outlive us.
    Window(const CellStore                      &store,
           const BuiltPart                      &built,
           const WindowCells                    &cells,
           std::shared_ptr<const SystemMatrices> matrices);

    /// The length of vectors on the free nodes.
    int
    padded_size() const
    {
      return Blocks::padded(layout->n_free());
    }

    std::size_t
    bytes() const;

    /// The same as `dofs`.
    std::shared_ptr<const WindowDoFs> layout;

    std::shared_ptr<const SystemMatrices> system;
  };

  /// The coefficients of a window's nodes in terms of those of its @p parent, or of any layout
  /// whose knots are among its own.
  SparseRows
  prolongation(const WindowDoFs &child, const WindowDoFs &parent);

  /// The @p moments M u of the free nodes, once a new layer has appeared. It is cold, and the knots
  /// stay, so each function keeps its moment.
  std::vector<float>
  moments_under_new_layer(const std::vector<float> &moments,
                          const WindowDoFs         &before,
                          const WindowDoFs         &after);
} // namespace saiga
