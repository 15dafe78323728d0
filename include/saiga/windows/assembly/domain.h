#pragma once

#include <saiga/base/lru_cache.h>
#include <saiga/windows/assembly/dof_map.h>
#include <saiga/windows/loads/wall_tile.h>

namespace saiga
{
  class WindowPoints;

  /// What the loads of the weak form are integrated over, for a window or a whole mesh: the cells,
  /// the surface, and the points of the terms that depend on the temperature.
  struct Domain
  {
    std::shared_ptr<const DoFMap> dofs;

    /// The part, as it is built up to that layer.
    std::shared_ptr<const Part> part;
    int                         layer = 0;

    struct Wall
    {
      int                                 cell;
      std::shared_ptr<const NumberedTile> surface;
    };

    /// In the order of the cells.
    std::vector<Wall> walls;

    /// Whether the bottom is among them. If not, its nodes are fixed, and T̃ has images.
    bool has_bottom = false;

    /// The quadratures of their pieces, which other domains may share.
    std::shared_ptr<const LRUCache<WallTile::Quadrature>> quadratures;

    /// The integrals of the Conditions, if the domain lasts for many steps.
    std::shared_ptr<const LRUCache<Dense<double>>> data_integrals;

    /// Each is null unless the NonlinearLaws need it.
    std::shared_ptr<const WindowPoints> volume_points, wall_points, top_points;

    /// The integral of each unknown's function, which is its moment at a rise of 1 K.
    std::vector<float> volumes;
  };
} // namespace saiga
