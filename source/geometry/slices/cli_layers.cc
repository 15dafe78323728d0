#include "cli_layers.h"

#include <utility>

#include "closing.h"
#include "repairs.h"

namespace saiga
{
  namespace
  {
    using Kind = CliStroke::Kind;

    bool
    is_contour(const CliStroke &stroke)
    {
      return (stroke.kind == Kind::outline || stroke.kind == Kind::hole) &&
             stroke.points.size() > 1;
    }

    RawContour
    contour_of(CliStroke stroke)
    {
      return {std::move(stroke.points),
              stroke.kind == Kind::open ? 0 : (stroke.kind == Kind::outline ? 1 : -1),
              stroke.body};
    }

    /// Extends the strokes across the gaps that the repair of the part bridges.
    void
    close_strokes(std::vector<CliStroke> &strokes, Repairs &repairs)
    {
      if (std::none_of(strokes.begin(), strokes.end(), [](const CliStroke &stroke) {
            return is_contour(stroke) && norm(stroke.points.back() - stroke.points.front()) > 0;
          }))
        return;
      RawContours              contours;
      std::vector<CliStroke *> owners;
      std::vector<Box>         ends;
      for (CliStroke &stroke : strokes)
        if (is_contour(stroke))
          {
            contours.push_back(contour_of(stroke));
            owners.push_back(&stroke);
            for (const Vec3 &end : {stroke.points.front(), stroke.points.back()})
              ends.push_back({end, end});
          }
      const Box layer = box_of(contours);
      if (!std::isfinite(layer.diameter()))
        return;

      const BoxTree tree(ends);
      for (const Outline::Edge &bridge : close_polylines(std::move(contours), Gaps::plain).bridges)
        {
          // The strokes that end at the gap go on across it. If none does, one starts across it.
          bool is_closed = false;
          for (const int side : {1, 0})
            for (const Outline::Edge &way : {bridge, Outline::Edge{bridge.to, bridge.from}})
              if (!is_closed)
                tree.for_each_near({way.from, way.from}, rounding_in(layer), [&](const int end) {
                  if (std::vector<Vec3> &points = owners[end / 2]->points;
                      end % 2 == side && norm(ends[end].lower - ends[end ^ 1].lower) > 0)
                    {
                      points.insert(side == 1 ? points.end() : points.begin(), way.to);
                      is_closed = true;
                    }
                });
          if (is_closed)
            repairs.note("the scan of an open contour was closed", bridge.from);
        }
    }
  } // namespace

  std::vector<CliLayer>
  read_cli(std::string bytes, const std::string &name)
  {
    std::vector<CliLayer> layers = parse_cli(std::move(bytes), name, true);
    Repairs               repairs;
    for (std::size_t l = 0; l < layers.size(); ++l)
      {
        repairs.place = fmt::format("{}: layer {} at z = {:g} m", name, l + 1, layers[l].z);
        close_strokes(layers[l].strokes, repairs);
      }
    repairs.warn();
    return layers;
  }

  std::vector<CliStroke>
  joined_strokes(std::vector<CliStroke> strokes)
  {
    std::vector<CliStroke> wholes;
    for (CliStroke &stroke : strokes)
      if (!stroke.is_joined)
        {
          stroke.kind = stroke.whole.value_or(stroke.kind);
          wholes.push_back(std::move(stroke));
        }
      else if (std::vector<Vec3> &points = wholes.back().points; stroke.kind == Kind::hatches)
        points.back() = stroke.points.back();
      else
        points.insert(points.end(), stroke.points.begin() + 1, stroke.points.end());
    return wholes;
  }

  RawPart
  part_of_cli(std::vector<CliLayer> layers, const std::string &name)
  {
    RawPart part{name, layers.size() > 1 ? 2 * layers[0].z - layers[1].z : 0, {}};
    for (CliLayer &given : layers)
      {
        RawLayer &layer = part.layers.emplace_back();
        layer.top       = given.z;
        for (CliStroke &stroke : joined_strokes(std::exchange(given.strokes, {})))
          if (stroke.kind == Kind::hatches)
            for (std::size_t i = 1; i < stroke.points.size(); i += 2)
              layer.hatches.push_back({stroke.points[i - 1], stroke.points[i]});
          else if (auto &list = stroke.kind == Kind::open ? layer.lines : layer.contours;
                   stroke.points.size() > 1)
            list.push_back(contour_of(std::move(stroke)));
      }
    return part;
  }
} // namespace saiga
