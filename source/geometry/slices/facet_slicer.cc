#include <saiga/base/error.h>

#include <set>

#include "facets.h"

namespace saiga
{
  namespace
  {
    /// Heights that differ by less than this share of a layer differ by rounding.
    constexpr double height_rounding = 1e-3;

    /// The heights between which the layers lie.
    std::vector<double>
    layer_bounds(const Box &box, const std::string &name, const double thickness)
    {
      const double count = std::round(box.size().z / thickness);
      if (!(count >= 1 && count <= most_part_layers))
        refuse(
          name,
          "the part is {:g} m high, which makes {:g} layers of {:g} m. There may be 1 to {:g}. Check Geometry/Slices/Layer thickness, and for an STL file its Unit.",
          box.size().z,
          count,
          thickness,
          most_part_layers);
      std::vector<double> bounds;
      for (int l = 0; l <= int(count); ++l)
        bounds.push_back(box.lower.z + l * thickness);
      if (std::abs(bounds.back() - box.upper.z) > height_rounding * thickness)
        bounds.back() = box.upper.z;
      return bounds;
    }

    std::vector<double>
    with_levels(const std::vector<double>   &bounds,
                const std::vector<Triangle> &facets,
                const double                 slack)
    {
      // A facet with less slope than this is level, but for the rounding of a file.
      constexpr double most_slope = 1e-6;

      std::set<double> all(bounds.begin(), bounds.end());
      for (const auto &[a, b, c] : facets)
        if (const Vec3 normal = cross(b - a, c - a);
            std::hypot(normal.x, normal.y) < most_slope * std::abs(normal.z))
          if (const auto next = all.lower_bound(a.z - slack);
              next != all.end() && *next > a.z + slack)
            all.insert(a.z);
      return {all.begin(), all.end()};
    }

    std::vector<RawLayer>
    layers_of(SolidModel solid, const std::vector<double> &heights, const std::string &name)
    {
      orient_facets(solid.facets, name);
      auto sections = sections_of(solid.facets, heights),
           sheets   = sections_of(solid.sheets, heights);
      std::vector<RawLayer> layers(heights.size());
      for (const BeamLattice &lattice : solid.lattices)
        add_sections(lattice, heights, layers);
      for (std::size_t l = 0; l < layers.size(); ++l)
        {
          layers[l].section   = std::move(sections[l]);
          layers[l].sheets    = std::move(sheets[l]);
          layers[l].operation = solid.operation;
        }
      for (SolidModel &operand : solid.operands)
        {
          std::vector<RawLayer> more = layers_of(std::move(operand), heights, name);
          for (std::size_t l = 0; l < layers.size(); ++l)
            if (RawLayer &layer = more[l]; layer.operation == Operation::intersect ||
                                           !layer.section.empty() || !layer.sheets.empty() ||
                                           !layer.beams.empty() || !layer.operands.empty())
              layers[l].operands.push_back(std::move(layer));
        }
      return layers;
    }
  } // namespace

  Box
  box_of(const SolidModel &solid)
  {
    Box box;
    for (const auto *facets : {&solid.facets, &solid.sheets})
      for (const Triangle &facet : *facets)
        for (const Vec3 &corner : facet)
          box.add(corner);
    for (const BeamLattice &lattice : solid.lattices)
      box.add(box_of(lattice));
    for (const SolidModel &operand : solid.operands)
      if (operand.operation == Operation::unite)
        box.add(box_of(operand));
      else if (operand.operation == Operation::intersect)
        box = box.intersection(box_of(operand));
    return box.size().z >= 0 ? box : Box();
  }

  std::vector<Edges>
  sections_of(const std::vector<Triangle> &facets, const std::vector<double> &heights)
  {
    std::vector<Edges> sections(heights.size());
    for (Triangle t : facets)
      {
        const Vec3 normal = cross(t[1] - t[0], t[2] - t[0]);
        std::sort(t.begin(), t.end(), [](const Vec3 &a, const Vec3 &b) { return a.z < b.z; });
        for (auto height = std::lower_bound(heights.begin(), heights.end(), t[0].z);
             height != heights.end() && *height < t[2].z;
             ++height)
          {
            // Two facets compute the point on their common edge alike, so ends match exactly.
            const double z  = *height;
            const auto   on = [&](const Vec3 &low, const Vec3 &high) {
              const Vec3 point = between(low, high, (z - low.z) / (high.z - low.z));
              return Vec3{point.x, point.y, z};
            };
            const Vec3 a = on(t[0], t[2]), b = z < t[1].z ? on(t[0], t[1]) : on(t[1], t[2]);
            if (norm(b - a) > 0)
              sections[height - heights.begin()].push_back(
                cross(normal, b - a).z > 0 ? Outline::Edge{a, b} : Outline::Edge{b, a});
          }
      }
    return sections;
  }

  RawPart
  slice_solid(SolidModel         solid,
              const std::string &name,
              const double       thickness,
              const bool         keeps_levels)
  {
    const Box box = box_of(solid);
    if (!(box.size().z >= 0))
      refuse(name, "the file has no facets, so it makes no part.");
    std::vector<double> bounds = layer_bounds(box, name, thickness), middles;
    if (keeps_levels)
      bounds = with_levels(bounds, solid.facets, height_rounding * thickness);
    for (std::size_t l = 0; l + 1 < bounds.size(); ++l)
      middles.push_back(keeps_levels ? (bounds[l] + bounds[l + 1]) / 2 :
                                       box.lower.z + (double(l) + 0.5) * thickness);
    // A last layer that is half as thick as the others would be cut at its very top.
    if (middles.back() >= box.upper.z)
      middles.back() = (bounds[bounds.size() - 2] + bounds.back()) / 2;

    RawPart part{name, box.lower.z, layers_of(std::move(solid), middles, name), true};
    for (std::size_t l = 0; l < part.layers.size(); ++l)
      part.layers[l].top = bounds[l + 1];
    return part;
  }
} // namespace saiga
