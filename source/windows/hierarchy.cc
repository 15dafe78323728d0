#include <saiga/windows/hierarchy.h>

namespace saiga
{
  namespace
  {
    constexpr double bytes_for_windows = 300e6, bytes_for_equations = 80e6,
                     bytes_for_prolongations = 50e6;
    constexpr double parts_kept = 16, wholes_kept = 3;

    /// For a memo whose budget is a number of values.
    constexpr double one_value = 1e6;

    Levels
    make_levels(const Part           &part,
                const ScanPath       &path,
                const Laser          &laser,
                const Material       &material,
                const Discretization &discretization,
                const double          coarse_size)
    {
      double least = infinity, most = 0, lit_time = 0;
      for (const Beam &beam : path.beams)
        {
          const double radius = beam.spot_radius > 0 ? beam.spot_radius : laser.spot_radius;
          least               = std::min(least, radius);
          most                = std::max(most, radius);

          std::size_t layer = 0;
          double      lit   = 0;
          for (const Move &move : beam.moves)
            {
              for (; layer + 1 < path.layers.size() && path.layers[layer + 1].start <= move.start;
                   ++layer)
                lit = 0;
              lit_time = std::max(lit_time, lit += move.end - move.start);
            }
        }

      // The carrier takes a pulse as a point, so its cells must be larger than the spot.
      const Scales scales(discretization);
      return {part,
              discretization,
              coarse_size > 0 ?
                coarse_size :
                std::max(affordable_size(part, discretization, material.diffusivity(), lit_time),
                         2 * most / scales.resolution_per_size),
              scales.finest * least / 2 / scales.resolution_per_size};
    }

    Memo<Window>::Key
    key_of(const Address &tile, const int tiled, const int layer, const int parents_layer = 0)
    {
      return {Levels::key(tile),
              std::int64_t(tiled) << 8 | tile.level,
              std::int64_t(layer) << 32 | parents_layer};
    }
  } // namespace

  Hierarchy::Hierarchy(const Part           &part,
                       const ScanPath       &path,
                       const Laser          &laser,
                       const Material       &material,
                       const Discretization &discretization,
                       const double          coarse_size)
    : path(path)
    , material(material)
    , trains(path, laser)
    , scales(discretization)
    , levels(make_levels(part, path, laser, material, discretization, coarse_size))
    , cells(levels)
    , parts(parts_kept * one_value)
    , wholes((wholes_kept + 0.5) * one_value)
    , windows(bytes_for_windows)
    , equations(bytes_for_equations)
    , prolongations(bytes_for_prolongations)
  {}

  double
  Hierarchy::theta(const int level, const int layer) const
  {
    const double depth = path.layers[layer].top - levels.part().bottom(),
                 decay = material.diffusivity() * std::pow(pi / (2 * depth), 2) * step(level);
    return decay < 1e-3 ? 0.5 : -1 / std::expm1(-decay) - 1 / decay;
  }

  int
  Hierarchy::layer_before(const double time) const
  {
    return int(std::partition_point(path.layers.begin() + 1,
                                    path.layers.end(),
                                    [&](const Layer &layer) { return layer.start < time; }) -
               path.layers.begin()) -
           1;
  }

  std::shared_ptr<const BuiltPart>
  Hierarchy::built(const int layer) const
  {
    return parts.get(
      {layer, 0, 0},
      [&] { return BuiltPart(levels.part(), layer, path.layers[layer].top); },
      [](const BuiltPart &) { return one_value; });
  }

  std::shared_ptr<const Window>
  Hierarchy::whole(const int layer) const
  {
    return wholes.get(
      {layer, 0, 0},
      [&] { return Window(cells, *built(layer)); },
      [](const Window &) { return one_value; });
  }

  std::shared_ptr<const Window>
  Hierarchy::window(const Address &tile, const int tiled, const int layer) const
  {
    return windows.get(
      key_of(tile, tiled, layer),
      [&] {
        return Window(cells,
                      *built(layer),
                      Region(levels, scales, *built(tiled), tile),
                      theta(tile.level, layer) * scaled(step(tile.level), tile.level),
                      equations);
      },
      [](const Window &made) { return made.bytes(); });
  }

  std::shared_ptr<const SparseRows>
  Hierarchy::prolongation(const Address &tile,
                          const int      tiled,
                          const Window  &window,
                          const Layout  &layout,
                          const int      parents_layer) const
  {
    return prolongations.get(
      key_of(tile, tiled, window.layer, parents_layer),
      [&] { return saiga::prolongation(*window.layout, layout); },
      [](const SparseRows &made) { return made.bytes(); });
  }

  void
  Hierarchy::forget_windows()
  {
    windows.clear();
    prolongations.clear();
  }
} // namespace saiga
