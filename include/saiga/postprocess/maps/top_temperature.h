#pragma once

#include <saiga/postprocess/process.h>
#include <saiga/postprocess/scene.h>

/// The temperature of the whole top, as it is between two layers.
namespace saiga
{
  /// One connected piece of the top.
  struct IslandTemperature
  {
    /// Islands count from 0, in the order of their least x.
    int    number;
    double area;
    Box    box;

    /// In K.
    double mean, hottest;

    /// Where it is hottest.
    Vec3 place;
  };

  /// The last time at which a @p layer is on top. Another must follow it.
  double
  last_time_of(const ScanPath &path, int layer);

  /// All islands at a @p time of a @p scene, but for slivers that hold no point. Collective.
  std::vector<IslandTemperature>
  read_top(const Process &process, const Scene &scene, double time);
} // namespace saiga
