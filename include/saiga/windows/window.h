#pragma once

#include <saiga/windows/band.h>
#include <saiga/windows/layout.h>

namespace saiga
{
  /// The heat equation on some cells of one level: M u' + K u = f for the free nodes. Lengths are
  /// in the level's cell size h, and times in h²/α. Level 0 is the window that covers the whole
  /// part.
  class Window
  {
  public:
    Window(const CellStore &store, const BuiltPart &built, const Region &region);

    /// Of M + weight · K. It is made when first asked for.
    std::shared_ptr<const BandFactor>
    factor(double weight) const;

    /// Frees what only further factors would need.
    void
    keep_only_factor(double weight);

    /// The length of vectors on the free nodes.
    int
    padded_size() const
    {
      return Blocks::padded(layout->n_free());
    }

    std::size_t
    bytes() const;

    std::shared_ptr<const Layout> layout;
    int                           layer;

    /// Between free nodes.
    SymmetricMatrix mass;

    /// The rows of the free nodes, in the columns of the fixed ones.
    SparseRows fixed_mass, fixed_stiffness;

    struct Wall
    {
      int                                cell;
      std::shared_ptr<const Solid::Wall> surface;
    };

    std::vector<Wall> walls;

  private:
    void
    assemble(const std::vector<std::shared_ptr<const Solid>> &solids);

    Matrices                          matrices;
    std::unique_ptr<Memo<BandFactor>> factors;
    std::size_t                       factor_bytes = 0;
  };

  /// The coefficients of a window's nodes in terms of those of its @p parent.
  SparseRows
  prolongation(const Layout &child, const Layout &parent);

  /// The @p moments M u of the free nodes, once a new layer has appeared. It is cold, and the knots
  /// stay, so each function keeps its moment.
  std::vector<float>
  moments_under_new_layer(const std::vector<float> &moments,
                          const Layout             &before,
                          const Layout             &after);
} // namespace saiga
