#pragma once

#include <saiga/geometry/locator.h>
#include <saiga/geometry/stack.h>
#include <saiga/spline/topology.h>

namespace saiga
{
  enum class SideKind
  {
    /// Joined to another side.
    interface,
    /// In the plane that the laser scans.
    top,
    /// On the platform.
    bottom,
    /// Any other surface. It borders on powder, whichever way it faces.
    wall,
    /// A line or a point.
    collapsed
  };

  /// The solid: joined, right-handed NURBS patches with a flat top and a flat bottom. A sliced
  /// part has one patch, a box, which its stack trims.
  class Part
  {
  public:
    /// Throws an InputError with the reason and its place if the patches make no such solid.
    explicit Part(std::vector<Patch> patches);

    /// The box is larger than the stack by @p margin on its lower sides, and a little more.
    Part(const Stack &stack, const std::string &origin, const Vec3 &margin = {});

    /// Null unless the part is sliced.
    const Stack *
    stack() const
    {
      return slices.get();
    }

    const std::vector<Patch> &
    patches() const
    {
      return pieces;
    }

    const NurbsVolume &
    shape(const int patch) const
    {
      return pieces[patch].shape;
    }

    const Topology &
    topology() const
    {
      return joints;
    }

    SideKind
    side_kind(const int patch, const int side) const
    {
      return kinds[patch][side];
    }

    const Box &
    bounding_box() const
    {
      return box;
    }

    double
    top() const
    {
      return box.upper.z;
    }

    double
    bottom() const
    {
      return box.lower.z;
    }

    double
    volume() const
    {
      return content;
    }

    /// The top face.
    const Outline &
    rim() const
    {
      return top_face;
    }

    /// The part as it is built up to the height @p z. Throws an InputError if it cannot be cut.
    Part
    up_to(double z) const;

    /// The top face of up_to(z).
    Outline
    section(double z) const;

    /// How far the wall under an edge of the rim moves outward for each metre of depth. It is
    /// negative for an overhang.
    double
    wall_slope(const int edge) const
    {
      return slopes[edge];
    }

    std::optional<Location>
    locate(const Vec3 &point, const double tolerance) const;

  private:
    /// Pieces of a part that was checked need no checks.
    Part(std::vector<Patch> patches, bool is_checked);

    SideKind
    classify(int patch, int side) const;
    void
    require_top_and_bottom() const;
    void
    require_free_walls() const;
    void
    trace_rim();
    void
    trim(const Stack &stack);

    std::vector<Patch>                   pieces;
    Topology                             joints;
    std::vector<std::array<SideKind, 6>> kinds;
    Box                                  box;
    double                               content = 0;
    Locator                              locator;
    Outline                              top_face;
    std::vector<double>                  slopes;
    std::shared_ptr<const Stack>         slices;
  };
} // namespace saiga
