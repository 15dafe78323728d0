#pragma once

#include <saiga/analytic/point_batch.h>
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
} // namespace saiga
