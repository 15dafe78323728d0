/// @file
/// The solid that is built.

#pragma once

#include <saiga/geometry/locator.h>
#include <saiga/geometry/stack.h>
#include <saiga/spline/topology.h>

namespace saiga
{
  /// What one of the six sides of a patch or a cell borders on.
  enum class SideKind
  {
    /// It is joined to another side, and so lies inside the solid.
    interface,
    /// It lies in the part's highest plane, which the laser scans.
    top,
    /// It lies in the part's lowest plane, on the build platform.
    bottom,
    /// Any other surface. It borders on powder, whichever way it faces.
    wall,
    /// It has shrunk to a line or a point, as on the axis of a cylinder, and has no area.
    collapsed
  };

  /// The solid that is built, in metres, with z pointing up. It has a flat bottom on the build
  /// platform, and a flat top that the laser scans.
  ///
  /// A spline part consists of NURBS patches that are joined side to side. A sliced part is a Stack
  /// of outlines. It has a single patch, a box around the stack, of which the solid fills only
  /// some.
  class Part
  {
  public:
    /// Makes a spline part. It finds the sides of the @p patches that coincide, and reverses or
    /// exchanges parameters so that they run alike across each joint and every patch is
    /// right-handed.
    /// @throws InputError with the reason and its place, if a patch is folded, patches overlap or
    ///   touch without matching, or there is no flat top or bottom.
    explicit Part(std::vector<Patch> patches);

    /// Makes a sliced part.
    /// @param stack The solid, which is copied.
    /// @param origin Where it comes from, such as the name of a file, for messages.
    /// @param margin How far the patch reaches past the stack towards negative x, y and z, in
    ///   metres. It shifts the cells of a mesh against the walls. In x and y the patch is a hair
    ///   larger in any case.
    Part(const Stack &stack, const std::string &origin, const Vec3 &margin = {});

    /// The slices of a sliced part, or a null pointer for a spline part.
    const Stack *
    stack() const
    {
      return slices.get();
    }

    /// The patches, in the order in which they were given. Their parameters may have been reversed
    /// or exchanged.
    const std::vector<Patch> &
    patches() const
    {
      return pieces;
    }

    /// The NURBS map of the patch with the number @p patch.
    const NurbsVolume &
    shape(const int patch) const
    {
      return pieces[patch].shape;
    }

    /// How the patches are joined.
    const Topology &
    topology() const
    {
      return joints;
    }

    /// What a @p side of a @p patch borders on. Sides are numbered from 0 to 5 like deal.II's
    /// faces. For a sliced part these are the sides of the box, not the solid's own walls.
    SideKind
    side_kind(const int patch, const int side) const
    {
      return kinds[patch][side];
    }

    /// The box around the solid. A curved wall may bulge slightly past it.
    const Box &
    bounding_box() const
    {
      return box;
    }

    /// The z of the top face, in metres.
    double
    top() const
    {
      return box.upper.z;
    }

    /// The z of the bottom face, where the build platform is, in metres.
    double
    bottom() const
    {
      return box.lower.z;
    }

    /// The volume of the solid, in m³.
    double
    volume() const
    {
      return content;
    }

    /// The outline of the top face, at the height top(). Curved edges are approximated by polygons.
    const Outline &
    rim() const
    {
      return top_face;
    }

    /// The part as it is while being built: all of it that lies below the height @p z, in metres.
    /// The height must be above bottom(). From top() on, the result is the whole part.
    /// @throws InputError if a patch has to be cut, but none of its parameters is constant in that
    ///   plane.
    Part
    up_to(double z) const;

    /// The outline of the layer whose top is at the height @p z, in metres. It is the rim() of
    /// up_to(), and throws as that does.
    Outline
    section(double z) const;

    /// How far the wall under the rim moves outward for each metre of depth, at the index @p edge
    /// of `rim().edges()`. It is 0 for an upright wall and for any sliced part, and negative under
    /// an overhang.
    double
    wall_slope(const int edge) const
    {
      return slopes[edge];
    }

    /// The patch and the parameters of @p point. For a point outside the solid they are those of
    /// the nearest point inside, if this is within @p tolerance, and std::nullopt is returned
    /// otherwise. Both arguments are in metres.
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
