#include <saiga/base/error.h>
#include <saiga/geometry/joining.h>
#include <saiga/geometry/part.h>

#include "patch_checks.h"

namespace saiga
{
  namespace
  {
    /// Sides that are nearer than this, relative to the part's size, were meant to be joined.
    constexpr double narrowest_gap = 1e-4;

    NurbsVolume
    box_around(const Stack &stack, const Vec3 &margin)
    {
      // The grid is wider than the slices by this share of their size, so that no wall lies in its
      // sides.
      constexpr double room_share = 1e-5;

      const Vec3 room = room_share * stack.bounding_box().diameter() * Vec3{1, 1};
      const Box grid{stack.bounding_box().lower - margin - room, stack.bounding_box().upper + room};
      std::vector<ControlPoint> net(8);
      for (int corner = 0; corner < 8; ++corner)
        net[corner].position = grid.at(unit_corner(corner));
      const KnotVector linear = KnotVector::bezier(1);
      return {{linear, linear, linear}, std::move(net)};
    }
  } // namespace

  Part::Part(std::vector<Patch> patches)
    : Part(std::move(patches), false)
  {}

  Part::Part(std::vector<Patch> patches, const bool is_checked)
    : pieces(std::move(patches))
  {
    if (pieces.empty() || pieces.size() > Address::most_patches)
      refuse(pieces.empty() ? "Geometry" : pieces.back().origin,
             "a part has from 1 to {} patches, and this one has {}.",
             Address::most_patches,
             pieces.size());
    for (Patch &patch : pieces)
      {
        if (!is_checked)
          {
            require_unfolded(patch);
            patch.source = int(&patch - pieces.data());
          }
        box.add(saiga::bounding_box(patch.shape));
        content += std::abs(signed_volume(patch.shape));
      }
    joints  = join_patches(pieces, box.diameter());
    locator = Locator(pieces);
    kinds.resize(pieces.size());
    for (int patch = 0; patch < joints.n_patches(); ++patch)
      for (int side = 0; side < 6; ++side)
        kinds[patch][side] = classify(patch, side);
    require_top_and_bottom();
    if (!is_checked)
      require_free_walls();
    trace_rim();
  }

  Part::Part(const Stack &stack, const std::string &origin, const Vec3 &margin)
    : Part(std::vector<Patch>{{box_around(stack, margin), origin}})
  {
    trim(stack);
  }

  void
  Part::trim(const Stack &stack)
  {
    slices                  = std::make_shared<const Stack>(stack);
    box                     = stack.bounding_box();
    content                 = stack.volume();
    std::vector<Loop> loops = stack.slabs().back().outline->loops();
    for (Loop &loop : loops)
      for (Vec3 &point : loop)
        point.z = top();
    top_face = Outline(std::move(loops));
    slopes.assign(top_face.edges().size(), 0);
  }

  std::optional<Location>
  Part::locate(const Vec3 &point, const double tolerance) const
  {
    if (!slices)
      return locator.locate(point, tolerance);
    const auto inside = slices->snap(point, tolerance);
    const Box  grid{shape(0).control_points().front().position,
                   shape(0).control_points().back().position};
    return inside ? std::optional(Location{0, grid.unit_of(*inside)}) : std::nullopt;
  }

  Outline
  Part::section(const double z) const
  {
    return up_to(z).rim();
  }

  SideKind
  Part::classify(const int patch, const int side) const
  {
    if (joints.neighbors[patch][side].patch >= 0)
      return SideKind::interface;
    if (is_collapsed(shape(patch), side, box.diameter()))
      return SideKind::collapsed;
    Box extent;
    for (const Vec3 &u : side_samples(shape(patch), side))
      extent.add(shape(patch).position(u));
    if (extent.lower.z >= top() - flatness * box.diameter())
      return SideKind::top;
    return extent.upper.z <= bottom() + flatness * box.diameter() ? SideKind::bottom :
                                                                    SideKind::wall;
  }

  void
  Part::require_top_and_bottom() const
  {
    for (const bool is_top : {false, true})
      {
        const SideKind wanted = is_top ? SideKind::top : SideKind::bottom;
        if (std::any_of(kinds.begin(), kinds.end(), [&](const auto &sides) {
              return std::count(sides.begin(), sides.end(), wanted) > 0;
            }))
          continue;
        const double z        = is_top ? top() : bottom();
        const auto   reaching = std::find_if(pieces.begin(), pieces.end(), [&](const Patch &patch) {
          const Box extent = saiga::bounding_box(patch.shape);
          return std::abs((is_top ? extent.upper.z : extent.lower.z) - z) <=
                 flatness * box.diameter();
        });
        refuse(
          reaching->origin,
          "the part has no flat {}: it reaches z = {:g} m in this patch, but no side of a patch lies in that plane. Turn the part so that z points up from the platform, or cut it flat.",
          is_top ? "top for the laser to scan" : "bottom to stand on the platform",
          z);
      }
  }

  void
  Part::require_free_walls() const
  {
    for (int patch = 0; patch < joints.n_patches(); ++patch)
      for (int side = 0; side < 6; ++side)
        if (kinds[patch][side] == SideKind::wall)
          for (const Vec3 &u : side_samples(shape(patch), side))
            {
              const auto [position, jacobian] = shape(patch).evaluate(u);
              const Vec3 normal               = area_normal(jacobian, side);
              if (const auto other =
                    locate(position + (narrowest_gap * box.diameter() / norm(normal)) * normal, 0))
                refuse(
                  pieces[patch].origin,
                  "near {} m a side touches or overlaps {}, but the two do not match. Patches are joined where whole sides coincide, with the same parametrization up to direction. Split or reparametrize them.",
                  to_string(position),
                  other->patch == patch ? "another side of this patch" :
                                          pieces[other->patch].origin);
            }
  }
} // namespace saiga
