#include <saiga/postprocess/maps/layer_start.h>
#include <saiga/postprocess/maps/top_temperature.h>
#include <saiga/scan/moves.h>

namespace saiga
{
  namespace
  {
    /// Infinity for a dark layer.
    double
    first_light(const Process &process, const int layer)
    {
      const double first = process.next_lit(process.path.layers[layer].start);
      return first < next_layer_start(process.path, layer) ? first : infinity;
    }

    bool
    is_lit_at_once(const Process &process, const int layer)
    {
      constexpr double longest_wait = 0.01; // s

      const double start = process.path.layers[layer].start;
      return start > 0 && first_light(process, layer) < start + longest_wait;
    }
  } // namespace

  double
  LayerStart::next_look(const Process                  &process,
                        const double                    time,
                        const std::function<bool(int)> &is_wanted)
  {
    for (int layer = process.layer_at(time); layer < process.n_layers(); ++layer)
      if (const double first = first_light(process, layer); first < infinity && is_wanted(layer))
        if (const double look =
              is_lit_at_once(process, layer) ? last_time_of(process.path, layer - 1) : first;
            look >= time - time_slack(time))
          return look;
    return infinity;
  }

  std::optional<LayerStart>
  LayerStart::of_own_layer(const Process &process, const Scene &scene)
  {
    const double first = first_light(process, scene.layer);
    if (first == infinity || !scene.has_reached(first) ||
        first < scene.start - 4 * time_slack(first))
      return std::nullopt;
    return LayerStart{scene.layer, std::max(first - 4 * time_slack(first), scene.start), first};
  }

  std::optional<LayerStart>
  LayerStart::of_next_layer(const Process &process, const Scene &scene)
  {
    // A layer that is covered at once has no scene.
    const int next = process.layer_at(scene.end);
    if (next == scene.layer || !is_lit_at_once(process, next))
      return std::nullopt;
    return LayerStart{next,
                      std::max(last_time_of(process.path, next - 1), scene.start),
                      process.path.layers[next].start};
  }

  InitialHeat::Temperature
  LayerStart::sample_heat(const Process &process, const Scene &scene, LayerMapper::Plan &plan) const
  {
    // Heat that is older than this, in s, needs no close look. For younger heat, an error of twice
    // the accuracy in the liquidus's rise changes the depths by about the accuracy.
    constexpr double old = 0.5, tolerance = 2;

    const Material &material               = process.material;
    const bool      is_young               = process.next_lit(look - old) < look - time_slack(look);
    const std::shared_ptr<const View> view = scene.view(
      {look,
       look,
       is_young ? tolerance * (material.liquidus_temperature - material.platform_temperature) :
                  infinity});

    // The layer's first pulse may have fired, but the map brings that heat itself.
    const bool is_on_top    = layer == scene.layer;
    const auto temperatures = [view, look = look, is_on_top](
                                const Vec3 &point, const double reach) -> std::optional<double> {
      const auto course = view->course(point, reach);
      if (!course)
        return std::nullopt;
      const Course::Reading reading = course->at(look);
      return is_on_top && reading.analytic > 0.1 ? std::nullopt :
                                                   std::optional(reading.temperature());
    };
    plan.heat = InitialHeat::sample(plan.grids,
                                    plan.strokes,
                                    time,
                                    is_on_top ? 0 : plan.grids.top - scene.part.top(),
                                    temperatures);
    return temperatures;
  }
} // namespace saiga
