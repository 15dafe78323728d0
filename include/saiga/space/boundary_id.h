/// @file
/// The names of the pieces of a part's surface.

#pragma once

namespace saiga
{
  /// Names a piece of a part's surface. It is the same type as dealii::types::boundary_id.
  using BoundaryId = unsigned int;

  /// The pieces that the surface of every part has.
  namespace boundary_ids
  {
    /// All that touches powder: upright and slanted walls, ledges and undersides.
    constexpr BoundaryId walls = 0;
    /// What stands on the platform.
    constexpr BoundaryId bottom = 1;
    /// The flat face that the laser scans. It rises with each layer.
    constexpr BoundaryId top = 2;
    /// The number of ids.
    constexpr BoundaryId count = 3;
  } // namespace boundary_ids
} // namespace saiga
