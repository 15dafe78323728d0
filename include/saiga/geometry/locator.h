/// @file
/// Finding the parameters of a point in space.

#pragma once

#include <saiga/base/box_tree.h>
#include <saiga/geometry/patch.h>

#include <optional>

namespace saiga
{
  /// A point of a part, given by its patch and its parameters there. Part::locate() finds it.
  struct Location
  {
    /// The number of the patch.
    int patch = 0;

    /// The parameters in that patch, each from 0 to 1.
    Vec3 u;
  };

  /// Finds the patch and the parameters of a point in space, by inverting the NURBS maps with
  /// Newton's method. Any number of threads may search at once.
  class Locator
  {
  public:
    /// A locator without patches, which finds nothing.
    Locator() = default;

    /// Prepares the search in the @p patches, whose shapes it copies.
    explicit Locator(const std::vector<Patch> &patches);

    /// The location of @p point. For a point outside the patches it is that of the nearest point
    /// inside, if this is within @p tolerance, and std::nullopt otherwise. Both arguments are in
    /// metres.
    std::optional<Location>
    locate(const Vec3 &point, double tolerance) const;

  private:
    /// So small a part of a patch that Newton's method converges from its middle.
    struct Piece
    {
      int patch;
      Box parameters;
      /// The map at the middle, if it is affine.
      std::optional<MappedPoint> affine;
    };

    std::vector<NurbsVolume> shapes;
    std::vector<Piece>       pieces;
    BoxTree                  tree;
    double                   precision = 0;
  };
} // namespace saiga
