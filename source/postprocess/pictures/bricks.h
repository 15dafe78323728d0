#pragma once

#include <saiga/analytic/gaussians.h>
#include <saiga/space/space.h>

namespace saiga
{
  /// A piece of a cell that is small enough to be drawn with values at its corners alone. In the
  /// parameters of its patch it is a box, or in a cut cell a trapezoid that is drawn straight up.
  struct Brick
  {
    int cell, patch;

    /// The first parameter at the corners of the bottom, counter-clockwise from the lower left.
    std::array<double, 4> x;
    /// The second and the third parameter, each from its least to its most.
    std::array<double, 2> y, z;

    /// The parameters at a corner. As in VTK, 0 to 3 go round the bottom, and 4 to 7 the top.
    Vec3
    corner(const int number) const
    {
      return {x[number % 4], y[number / 2 % 2], z[number / 4]};
    }
  };

  /// Appends the solid in a @p box of a cell, which is in unit coordinates: one brick, or in a cut
  /// cell any number.
  void
  append_bricks(const Space &space, int cell, const Box &box, std::vector<Brick> &bricks);

  /// The bricks that fill the @p cells, in their order. They are fine enough to show the @p fields.
  std::vector<Brick>
  bricks_for(const Space &space, const std::vector<int> &cells, const Gaussians &fields);
} // namespace saiga
