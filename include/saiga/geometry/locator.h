#pragma once

#include <saiga/base/box_tree.h>
#include <saiga/geometry/patch.h>

#include <optional>

namespace saiga
{
  /// A point of a part, by its patch and its parameters there.
  struct Location
  {
    int  patch = 0;
    Vec3 u;
  };

  /// Inverts the patches' maps.
  class Locator
  {
  public:
    Locator() = default;
    explicit Locator(const std::vector<Patch> &patches);

    /// The location of @p point, or of a point within @p tolerance of it.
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
