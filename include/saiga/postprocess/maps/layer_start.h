#pragma once

#include <saiga/fusion/layer_mapper.h>
#include <saiga/postprocess/process.h>
#include <saiga/postprocess/scene.h>

namespace saiga
{
  /// The moment of a run from whose heat a layer is mapped. That is all that the map takes from
  /// the solver.
  struct LayerStart
  {
    /// The first time from @p time on at which the heat is read for a layer that @p is_wanted, or
    /// infinity.
    static double
    next_look(const Process &process, double time, const std::function<bool(int)> &is_wanted);

    /// That of the layer on top, if its first light comes in a @p scene.
    static std::optional<LayerStart>
    of_own_layer(const Process &process, const Scene &scene);

    /// That of the next layer, if it follows a @p scene and is lit at once. The end of the layer
    /// below is quiet, and cheaper to read.
    static std::optional<LayerStart>
    of_next_layer(const Process &process, const Scene &scene);

    /// Gives the layer's @p plan its heat from a @p scene. Returns the temperatures that it was
    /// sampled from, which hold as long as the scene does. Collective.
    InitialHeat::Temperature
    sample_heat(const Process &process, const Scene &scene, LayerMapper::Plan &plan) const;

    int layer;

    /// In s: when the scene is read, and when the map begins.
    double look, time;
  };
} // namespace saiga
