#pragma once

#include <saiga/analytic/pulse_sum.h>
#include <saiga/space/quadrature.h>

namespace saiga
{
  /// The integrals of wide Gaussians against the node functions of this rank's cells, for the
  /// hand-over. Not for tetrahedra.
  class VolumeLoad
  {
  public:
    explicit VolumeLoad(const Space &space);

    void
    add(const Gaussians &fields, std::vector<double> &node_loads) const;

  private:
    struct Cell
    {
      /// With their volumes in the x of their vectors.
      PointBatch points;
      /// By direction, point and function.
      std::vector<double> factors;
    };

    const Space      &space;
    std::vector<Cell> cells;
  };

  /// A field on a space.
  struct Field
  {
    std::shared_ptr<const Space> space;
    /// Of all degrees of freedom, on every rank.
    std::vector<double> coefficients;
  };

  /// Adds the integrals of @p old plus the @p fields, over the old part, against the node
  /// functions of this rank's cells of @p space. That may have another mesh, or more layers.
  void
  add_transfer_load(const Space         &space,
                    const Field         &old,
                    const Gaussians     &fields,
                    std::vector<double> &node_loads);
} // namespace saiga
