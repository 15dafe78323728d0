#pragma once

#include <saiga/algebra/band.h>
#include <saiga/windows/layout.h>

namespace saiga
{
  /// The matrices M and K of a window, in the rows of its free nodes.
  class Equations
  {
  public:
    using Solids = std::vector<std::shared_ptr<const Solid>>;

    /// If the @p only_weight of its factors is given, nothing is kept for others.
    Equations(const Layout &layout, const Solids &solids, std::optional<double> only_weight);

    /// The same for all windows that have the same equations, as those of uncut cells on an even
    /// grid do. None for a window with a cut cell, which is most likely unique.
    static std::optional<Memo<Equations>::Key>
    key(const Layout &layout, const Solids &solids, double weight);

    /// Of M + weight · K. It is made when first asked for.
    std::shared_ptr<const BandFactor>
    factor(double weight) const;

    std::size_t
    bytes() const;

    /// Between free nodes.
    SymmetricMatrix mass;

    /// In the columns of the fixed nodes.
    SparseRows fixed_mass, fixed_stiffness;

  private:
    void
    assemble(const Layout &layout, const Solids &solids);

    Matrices         matrices;
    Memo<BandFactor> factors;
    std::size_t      factor_bytes = 0;
  };
} // namespace saiga
