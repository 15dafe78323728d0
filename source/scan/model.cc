#include <saiga/scan/files/timed_rows.h>
#include <saiga/scan/model.h>
#include <saiga/scan/moves.h>
#include <saiga/scan/pattern.h>

#include <utility>

namespace saiga
{
  namespace
  {
    /// The path may come from a plugin.
    void
    require_order_in_time(const ScanPath &path, const std::string &place)
    {
      if (path.beams.empty())
        refuse(place, "the model gives a path without any beam.");
      for (const Beam &beam : path.beams)
        {
          double time = 0;
          for (const Move &move : beam.moves)
            if (!(move.start >= std::exchange(time, move.end) && move.end > move.start &&
                  move.end < infinity && move.power >= 0))
              refuse(
                place,
                "the model gives a move from {:g} to {:g} s at {:g} W. A beam's moves must follow each other from 0 s on, each with a duration and no negative power.",
                move.start,
                move.end,
                move.power);
        }
      for (std::size_t l = 0; l < path.layers.size(); ++l)
        if (const auto [start, top] = path.layers[l];
            l == 0 ? start != 0 :
                     !(start >= path.layers[l - 1].start && top > path.layers[l - 1].top))
          refuse(
            place,
            "the model gives layer {} at z = {:g} m from {:g} s on. The first must start at 0 s, and the others rise with time.",
            l + 1,
            top,
            start);
    }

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

    /// Refuses a path with a layer that the part does not have, or that is lit further than
    /// @p overshoot outside its layer.
    void
    require_path_on_part(const ScanPath &path, const Part &part, const double overshoot)
    {
      // A move may end after its layer by this share of the time, which is the rounding of a sum.
      constexpr double time_rounding = 1e-12;

      const double             slack = height_slack * part.bounding_box().diameter();
      std::vector<std::size_t> next(path.beams.size(), 0);
      for (std::size_t l = 0; l < path.layers.size(); ++l)
        {
          const double z = path.layers[l].top, end = next_layer_start(path, int(l));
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
  } // namespace

  void
  declare_scan_parameters(Parameters &parameters)
  {
    parameters.declare_choice(
      "Scan/Model", "contour", Registry<ScanModel>::names(), "Where the path comes from.");
    parameters.declare_number(
      "Scan/Overshoot",
      2e-4,
      "m",
      {0, 10},
      "How far a lit path may run past the rim of the top. Its heat there is spilled. A path that goes further is refused.");
    parameters.declare_numbers("Scan/Spot radii",
                               "",
                               "m",
                               {1e-7, 0.01},
                               "One spot radius for each laser, in place of Laser/Spot radius.");
    Pattern::declare_shared_parameters(parameters);
    Registry<ScanModel>::declare_parameters(parameters);
  }

  ScanPath
  make_path(const Parameters &parameters, const Part &part, const Laser &laser)
  {
    ScanPath path =
      Registry<ScanModel>::make(parameters.text("Scan/Model"), parameters)->make_path(part, laser);
    require_order_in_time(path, parameters.place("Scan/Model"));
    if (path.layers.empty())
      {
        path.layers = {{0, part.top()}};
        for (Beam &beam : path.beams)
          for (Move &move : beam.moves)
            move.from.z = move.to.z = part.top();
      }

    const std::vector<double> radii = parameters.numbers("Scan/Spot radii");
    if (!radii.empty() && radii.size() != path.beams.size())
      refuse(parameters.place("Scan/Spot radii"),
             "there are {} radii for {} lasers. Give one for each.",
             radii.size(),
             path.beams.size());
    for (std::size_t b = 0; b < path.beams.size(); ++b)
      {
        Beam &beam = path.beams[b];
        if (!radii.empty() || beam.spot_radius == 0)
          beam.spot_radius = radii.empty() ? laser.spot_radius : radii[b];
        if (!beam.moves.empty())
          path.duration = std::max(path.duration, beam.moves.back().end);
      }
    require_path_on_part(path, part, parameters.number("Scan/Overshoot"));
    return path;
  }
} // namespace saiga
