#include "pilot.h"

#include <saiga/base/threads.h>
#include <saiga/windows/loads/source_term.h>

#include <numeric>

#include "base/evenly_spread.h"

namespace saiga
{
  namespace
  {
    /// Each layer that is tried costs an assembly and factors of level 0. So at most this many are,
    /// spread over the build.
    constexpr std::size_t most_tried_layers = 8;

    /// A layer's heat is dealt out to this many loads in turn, a piece of the path at a time. Each
    /// costs two solves, and the pieces in one load lie far enough apart to be told from each
    /// other.
    constexpr std::size_t n_loads = 12;

    /// In R²/α. Two implicit steps of this length spread a load over a few cells: from there on no
    /// window corrects level 0.
    constexpr double spreading_time = 1;

    /// In depth²/α. Two implicit steps of this length bring a whole layer's heat down to the
    /// platform, past every edge on its way.
    constexpr double layer_spreading_time = 0.25;

    /// A temperature on the free nodes, and its energy within a neighborhood, in K² m.
    struct PilotField
    {
      std::vector<float> values;
      double             energy = 0;
    };

    /// The heat of a @p load after two implicit steps of a @p length in the window's unit.
    PilotField
    spread(const Window &whole, std::vector<float> load, const double length)
    {
      const auto factor = whole.system->factor(length);
      factor->solve(load.data());
      const std::vector<float> before = whole.system->moments_of(load);
      PilotField               field{before};
      factor->solve(field.values.data());

      const std::vector<float> after = whole.system->moments_of(field.values);
      const double             heat  = std::accumulate(after.begin(), after.end(), 0.),
                   square =
                     std::inner_product(after.begin(), after.end(), field.values.begin(), 0.);
      if (square > 0) // heat² / square is the volume that the field fills
        field.energy = std::inner_product(before.begin(), before.end(), field.values.begin(), 0.) /
                       length * std::min(1., std::pow(neighborhood, 3) * square / (heat * heat)) *
                       whole.layout->levels.size(0);
      return field;
    }

    /// Young heat behind the beam, and all the layer's heat on its way to the platform.
    std::vector<PilotField>
    fields_of(const Hierarchy &hierarchy, const Window &whole)
    {
      const double start  = hierarchy.path.layers[whole.layer].start,
                   end    = std::min(hierarchy.end_of_layer(whole.layer), hierarchy.path.duration),
                   length = spreading_time * hierarchy.step(0) / Scales::step_share;
      std::vector<std::vector<float>> loads(n_loads + 1, std::vector<float>(whole.padded_size()));
      load_sources(hierarchy,
                   *whole.layout,
                   start,
                   end,
                   end,
                   [&](const int node, const double load, const double time) {
                     if (node >= whole.layout->n_free())
                       return;
                     loads[std::size_t((time - start) / length) % n_loads][node] += float(load);
                     loads[n_loads][node] += float(load);
                   });

      const double depth = hierarchy.built(whole.layer)->depth() / hierarchy.levels.size(0);
      std::vector<PilotField> fields(loads.size());
      parallel_for(loads.size(), 1, [&](const std::size_t k) {
        const std::size_t number = n_loads - k; // the odd one first, for the other threads' sake
        fields[k] =
          spread(whole,
                 loads[number],
                 k == 0 ? layer_spreading_time * depth * depth : hierarchy.scaled(length, 0));
      });
      return fields;
    }

    std::vector<int>
    tried_layers(const Hierarchy &hierarchy)
    {
      std::vector<int> lit;
      for (int layer = 0; layer < int(hierarchy.path.layers.size()); ++layer)
        if (hierarchy.trains.is_lit(hierarchy.path.layers[layer].start,
                                    hierarchy.end_of_layer(layer)))
          lit.push_back(layer);
      return evenly_spread(lit, most_tried_layers);
    }
  } // namespace

  std::vector<double>
  flows_around(const Hierarchy &hierarchy, const std::vector<InnerEdge> &edges)
  {
    // In cells. An edge that is less far below a layer's top belongs to the next layer.
    constexpr double top_margin = 1e-3;
    // An edge is quick to look at, so a thread takes many at a time.
    constexpr std::size_t grain = 256;

    std::vector<double> flows(edges.size());
    for (const int layer : tried_layers(hierarchy))
      {
        const auto                    whole  = hierarchy.whole(layer);
        const WindowDoFs             &layout = *whole->layout;
        const std::vector<PilotField> fields = fields_of(hierarchy, *whole);
        const double top = hierarchy.path.layers[layer].top - top_margin * hierarchy.levels.size(0);
        parallel_for(edges.size(), grain, [&](const std::size_t e) {
          const InnerEdge &edge  = edges[e];
          const auto       place = edge.point.z < top ? layout.locate(edge.location) : std::nullopt;
          if (!place)
            return;
          const Element element = layout.element(place->cell);
          for (const PilotField &field : fields)
            {
              const NodeValues local = layout.gather(place->cell, [&](const int node) {
                return node < layout.n_free() ? field.values[node] : 0;
              });
              const Vec3 across = cross(element.field(local, place->unit).gradient, edge.along);
              if (field.energy > 0)
                flows[e] = std::max(flows[e], edge.length * dot(across, across) / field.energy);
            }
        });
      }
    return flows;
  }
} // namespace saiga
