#include "cli_writer.h"

#include <saiga/scan/files/cli_scan.h>

namespace saiga
{
  namespace
  {
    using Kind = CliStroke::Kind;

    /// The file's lengths are in mm, and its speeds in mm/s.
    constexpr double unit = 1e-3;

    struct CliWriter
    {
      void
      begin_layer(const CliLayer &layer)
      {
        text += fmt::format("$$LAYER/{:.12g}\n", layer.z / unit);
        double pause = layer.pause;
        for (; top < scan.added_pauses.size() &&
               scan.layers[top].top < layer.z + scan.shift.z + same_height;
             ++top)
          if (scan.layers[top].top > layer.z + scan.shift.z - same_height)
            pause += scan.added_pauses[top];
        if (pause > 0)
          text += fmt::format("// saiga pause/{} //\n", pause);
      }

      /// Writes a @p stroke, with the powers of the next moves if it was chosen and those are its
      /// own.
      void
      rewrite(const CliStroke &stroke)
      {
        const std::vector<Vec3> &points = stroke.points;
        const double             own    = stroke.power.value_or(scan.usual_power);
        if (!is_chosen(stroke, scan.chosen) || own == 0 || next == scan.moves.size() ||
            std::abs(scan.moves[next].from.z - scan.shift.z - points[0].z) > 2 * same_height)
          return write({{points, own}}, stroke);
        const std::size_t step = stroke.kind == Kind::hatches ? 2 : points.size();
        for (std::size_t first = 0; first < points.size(); first += step)
          {
            const std::vector<Vec3> line(points.begin() + std::ptrdiff_t(first),
                                         points.begin() + std::ptrdiff_t(first + step));
            std::vector<Run>        runs = take_runs(line, stroke.kind != Kind::hatches);
            if (runs.empty())
              runs = {{line, own}};
            write(runs, stroke);
          }
      }

      /// A part of a line that has one power.
      struct Run
      {
        std::vector<Vec3> points;
        double            power;
      };

      /// The reader has added the shift just so, which leaves no rounding.
      bool
      is_at(const Vec3 &shifted, const Vec3 &point) const
      {
        const Vec3 off = point + scan.shift - shifted;
        return off.x == 0 && off.y == 0 && std::abs(off.z) <= 2 * same_height;
      }

      bool
      is_next(const Vec3 &point) const
      {
        return next < scan.moves.size() && is_at(scan.moves[next].from, point);
      }

      /// The moves along a @p line. One of no length has a move only if it is exposed. Those
      /// of one power share a run if it @p can_bend.
      std::vector<Run>
      take_runs(const std::vector<Vec3> &line, const bool can_bend)
      {
        std::vector<Run> runs;
        const auto       take = [&] {
          const Move &move = scan.moves[next++];
          if (runs.empty() || !can_bend || runs.back().power != move.power)
            runs.push_back({{move.from - scan.shift}, move.power});
          runs.back().points.push_back(move.to - scan.shift);
          return move.to;
        };
        for (std::size_t i = 1; i < line.size(); ++i)
          if (norm(line[i] - line[i - 1]) > 0 && is_next(line[i - 1]))
            while (!is_at(take(), line[i]) && next < scan.moves.size())
              ;
        if (runs.empty() && is_next(line[0]) && is_at(scan.moves[next].to, line[0]))
          take();
        return runs;
      }

      /// Each of the @p runs becomes a stroke that is otherwise @p like the one that it was cut
      /// from.
      void
      write(const std::vector<Run> &runs, const CliStroke &like)
      {
        if (runs.size() > 1)
          text += fmt::format("// saiga pieces/{},{} //\n", runs.size(), int(like.kind));
        if (like.speed && like.speed != speed)
          text += fmt::format("$$SPEED/{:.12g}\n", *(speed = like.speed) / unit);
        for (const Run &run : runs)
          {
            if (run.power != power)
              text += fmt::format("$$POWER/{}\n", *(power = run.power));
            text += like.kind == Kind::hatches ?
                      fmt::format("$$HATCHES/{},{}", like.body, run.points.size() / 2) :
                      fmt::format("$$POLYLINE/{},{},{}",
                                  like.body,
                                  int(runs.size() > 1 ? Kind::open : like.kind),
                                  run.points.size());
            for (const Vec3 &point : run.points)
              text += fmt::format(",{:.12g},{:.12g}", point.x / unit, point.y / unit);
            text += '\n';
          }
      }

      const ChangedScan &scan;
      std::string        text;
      /// The first of the scan's moves, and of its layers, that has not been written.
      std::size_t next = 0, top = 0;

      /// What the file has last set.
      std::optional<double> power{}, speed{};
    };
  } // namespace

  std::string
  rewrite_cli(const std::vector<CliLayer> &layers, const ChangedScan &scan)
  {
    CliWriter writer{
      scan,
      fmt::format(
        "$$HEADERSTART\n$$ASCII\n$$UNITS/1\n$$VERSION/200\n$$LAYERS/{}\n$$HEADEREND\n$$GEOMETRYSTART\n",
        layers.size())};
    for (const CliLayer &layer : layers)
      {
        writer.begin_layer(layer);
        for (const CliStroke &stroke : joined_strokes(layer.strokes))
          writer.rewrite(stroke);
      }
    return std::move(writer.text += "$$GEOMETRYEND\n");
  }
} // namespace saiga
