#include <saiga/scan/path_checks.h>

namespace saiga
{
  namespace
  {
    /// The distance of a @p point from the @p rim, which is negative outside.
    double
    depth_within(const Outline &rim, const Vec3 &point)
    {
      const auto [item, distance] = rim.nearest_edge(point);
      if (item < 0)
        return -infinity;

      // Beside an edge the side tells, which spares a ray through all other islands.
      constexpr double clear_of_corner = 1e-3;
      const auto &[from, to]           = rim.edges()[item];
      const Vec3   along               = to - from;
      const double share               = dot(point - from, along) / dot(along, along);
      return (share > clear_of_corner && share < 1 - clear_of_corner ?
                cross(along, point - from).z > 0 :
                rim.contains(point)) ?
               distance :
               -distance;
    }

    /// Walks along the move in strides that cannot leave the allowed region unseen.
    std::optional<Vec3>
    first_point_outside(const Move &move, const Outline &rim, const double overshoot)
    {
      // Relative to the rim's size. The rim is a polygon, so a path along a curved wall may leave
      // it by this much.
      constexpr double rim_slack = 1e-5;
      // In slacks. Strides are as long as the room is, so a move along the rim needs a least one.
      constexpr double least_stride = 10;

      const double length = norm(move.to - move.from),
                   slack  = rim_slack * rim.bounding_box().diameter();
      for (double s = 0;;)
        {
          const Vec3   point = between(move.from, move.to, length > 0 ? s / length : 0);
          const double room  = overshoot + slack + depth_within(rim, point);
          if (!(room >= 0))
            return point;
          if (s == length || room > length - s)
            return std::nullopt;
          s = std::min(length, s + std::max(room, least_stride * slack));
        }
    }

    void
    require_on_layer(const Beam &beam, const Move &move, const Outline &rim, const double overshoot)
    {
      // A point this many diameters away is no misplaced path, but most likely one in the wrong
      // unit.
      constexpr double far_diameters = 20;

      const auto point = first_point_outside(move, rim, overshoot);
      if (!point)
        return;
      const Box &box           = rim.bounding_box();
      const bool looks_like_mm = norm(*point - box.center()) > far_diameters * box.diameter();
      refuse(
        beam.place(move),
        "the laser is lit at {} m, outside the part, whose top there reaches from {} to {} m. {}",
        to_string(*point),
        to_string(box.lower),
        to_string(box.upper),
        looks_like_mm ?
          "Are the lengths in mm where m is expected? Another program's file takes Scan/File/Length unit." :
          "Check the units (mm for m?), move the path (a file's with Scan/File/Shift), or allow it with Scan/Overshoot.");
    }
  } // namespace

  void
  require_path_on_part(const ScanPath &path, const Part &part, const double overshoot)
  {
    // A move may end after its layer by this share of the time, which is the rounding of a sum.
    constexpr double time_rounding = 1e-12;

    const double             slack = height_slack * part.bounding_box().diameter();
    std::vector<std::size_t> next(path.beams.size(), 0);
    for (std::size_t l = 0; l < path.layers.size(); ++l)
      {
        const double z   = path.layers[l].top,
                     end = l + 1 < path.layers.size() ? path.layers[l + 1].start : infinity;
        if (z > part.top() + slack || z <= part.bottom() + slack)
          refuse(
            path.beams.at(0).origin,
            "the path is at z = {:g} m from {:g} s on, but the part reaches from z = {:g} to {:g} m. Check the units (mm for m? See Scan/File/Length unit), or shift the path with Scan/File/Shift.",
            z,
            path.layers[l].start,
            part.bottom(),
            part.top());
        const Outline rim = part.section(z);
        for (std::size_t b = 0; b < path.beams.size(); ++b)
          for (const Beam &beam = path.beams[b];
               next[b] < beam.moves.size() && beam.moves[next[b]].start < end;
               ++next[b])
            {
              const Move &move = beam.moves[next[b]];
              if (std::abs(move.from.z - z) > slack || std::abs(move.to.z - z) > slack ||
                  move.end > end * (1 + time_rounding))
                refuse(
                  beam.place(move),
                  "the laser is lit at z = {:g} m while the top of the part is at another height. All lasers must finish a layer before any goes up.",
                  move.to.z);
              require_on_layer(beam, move, rim, overshoot);
            }
      }
  }
} // namespace saiga
