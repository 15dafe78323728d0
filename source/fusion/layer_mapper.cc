#include <saiga/fusion/layer_mapper.h>
#include <saiga/geometry/staircase.h>
#include <saiga/scan/moves.h>

#include <boost/range/algorithm_ext/erase.hpp>

namespace saiga
{
  namespace
  {
    /// Spline walls are followed closely as far down as the finest cells reach.
    Stack
    slices_for(const Part &part, const PulseTrains &trains)
    {
      // In spot radii.
      constexpr double tolerance = 0.06, reach = 6;

      std::vector<double> tops;
      for (const Layer &layer : trains.path.layers)
        tops.push_back(layer.top);
      const double radius = trains.sizes().most;
      return staircase(part, tolerance * radius, tops[0] - reach * radius, tops);
    }
  } // namespace

  LayerMapper::LayerMapper(const Part     &part,
                           const ScanPath &path,
                           const Laser    &laser,
                           Material        material,
                           const Settings &settings)
    : settings(settings)
    , trains(path, laser)
    , material(std::move(material))
    , stack(slices_for(part, trains))
  {}

  std::optional<LayerMapper::Plan>
  LayerMapper::plan(const int layer, const double start) const
  {
    const std::vector<Layer> &layers  = trains.path.layers;
    const double              end     = next_layer_start(trains.path, layer);
    std::vector<Stroke>       strokes = strokes_between(trains, start, end);
    if (strokes.empty())
      return std::nullopt;

    GridLevels   grids(strokes, material, stack, layers[layer].top, start, settings.coarseness);
    const double thickness =
      layer > 0 ? layers[layer].top - layers[layer - 1].top :
                  std::min(settings.first_thickness, layers[0].top - stack.bounding_box().lower.z);
    const MapRequest request{
      settings.spacing,
      CellRange::around({settings.spacing}, grids.levels[0].sections[0].outline->bounding_box()),
      settings.required_depth > 0 ? settings.required_depth : thickness,
      thickness,
      end};
    return Plan{layer, std::move(strokes), std::move(grids), request};
  }

  std::vector<GaugeValue>
  LayerMapper::read(const Plan                    &plan,
                    const std::vector<DepthGauge> &gauges,
                    const bool                     is_fine) const
  {
    return read_gauges(is_fine ? plan.grids.refined() : plan.grids,
                       plan.heat,
                       cut_at_walls(strokes_between(trains, plan.heat.time, plan.request.end),
                                    stack,
                                    plan.grids.top),
                       gauges);
  }

  void
  LayerMapper::complete(Plan &plan, const double end)
  {
    // In lifetimes of the finest columns. No pool goes on growing for so long in the dark.
    constexpr double longest_growth = 200;

    std::vector<Stroke> &strokes = plan.strokes;
    boost::remove_erase_if(strokes, [&](const Stroke &stroke) { return stroke.move.start >= end; });
    double dark = 0;
    for (Stroke &stroke : strokes)
      {
        stroke.aspect = aspect_of(stroke.source);
        dark          = std::max(dark, stroke.move.end);
      }
    plan.request.end =
      std::min({plan.request.end, end, dark + longest_growth * plan.grids.levels[0].lifetime});
    strokes = cut_at_walls(strokes, stack, plan.grids.top);
  }

  float
  LayerMapper::aspect_of(const Pulse &source)
  {
    // Sources within about 5 % share a track. That is the middle one, whichever came first.
    constexpr double classes_per_e_fold = 20;

    // A beam that all but stands still makes no track, and its pool depends on how long it stays.
    if (source.speed * source.spot_radius < 0.02 * material.diffusivity())
      return 0;

    Pulse               rounded = source;
    std::array<long, 4> key{source.beam};
    std::size_t         n = 0;
    for (double *const value : {&rounded.energy, &rounded.speed, &rounded.depth})
      *value = std::exp(double(key[++n] = std::lround(classes_per_e_fold * std::log(*value))) /
                        classes_per_e_fold);

    const auto [entry, is_new] = aspects.try_emplace(key, 0);
    if (is_new)
      if (const PoolSection pool = lone_track(rounded, material); pool.half_width > 0)
        entry->second = float(pool.depth / (2 * pool.half_width));
    return entry->second;
  }

  std::vector<double>
  LayerMapper::errors_around(const Plan &plan, const Vec3 &point)
  {
    // In columns. Larger squares cost more, and err no more.
    constexpr double widest = 16;
    // The finer cells keep a quarter to a half of the error.
    constexpr double error_per_difference = 1.5;
    // A square that a pool only grazes is judged against this share of the pool's depth.
    constexpr double least_share = 0.25;

    MapRequest request = plan.request;
    request.spacing /= std::ceil(request.spacing / (widest * plan.grids.levels[0].lattice.size));
    request.squares               = {int(std::lround(point.x / request.spacing)) - 1,
                                     int(std::lround(point.y / request.spacing)) - 1,
                                     2,
                                     2};
    const std::vector<Square> own = map_few_squares({plan.grids, plan.heat, plan.strokes}, request);
    const std::vector<Square> finer =
      map_few_squares({plan.grids.refined(), plan.heat, plan.strokes}, request);

    std::vector<double> errors;
    for (std::size_t s = 0; s < own.size(); ++s)
      for (const auto depth : {&Square::mean_depth, &Square::greatest_depth})
        if (own[s].*depth + finer[s].*depth > 0)
          errors.push_back(error_per_difference * std::abs(own[s].*depth - finer[s].*depth) /
                           std::max<double>(finer[s].*depth, least_share * plan.grids.pool.depth));
    return errors;
  }

  Stack
  bare_plate(const double size)
  {
    const std::vector<Loop> square{{{-size, -size}, {size, -size}, {size, size}, {-size, size}}};
    return Stack({{-size, 0, std::make_shared<const Outline>(square)}});
  }

  PoolSection
  lone_track(const Pulse &source, const Material &material)
  {
    // The track runs along the middle of one square, with a run-up that is as long.
    const PoolSection         rough = rough_pool(source, material);
    const double              side  = 8 * std::max(rough.half_width, rough.depth);
    const Stack               plate = bare_plate(100 * side);
    const std::vector<Stroke> strokes{
      {{0, 2.5 * side / source.speed, {-side, side / 2}, {1.5 * side, side / 2}, source.energy},
       source}};

    const GridLevels  grids(strokes, material, plate, 0, 0, 1);
    const InitialHeat cold{{}, false};
    const Square      square = map_few_squares({grids, cold, strokes},
                                          {side, {0, 0, 1, 1}, 0, 0, 2 * strokes[0].move.end})[0];
    return {(1 - square.unfused_share) * side / 2, square.greatest_depth};
  }
} // namespace saiga
