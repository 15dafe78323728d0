#pragma once

#include <saiga/simulation/case.h>

namespace saiga
{
  /// The settings in `Optimization`, with their defaults worked out for a path.
  struct Goal
  {
    static void
    declare_parameters(Parameters &parameters);

    /// Throws an InputError if the path is never lit, or no power in the range gives a lone track
    /// the depth.
    explicit Goal(const Case &setup);

    /// The target, in m.
    double depth = 0;

    /// In W. The least is above 0, so that the beam never goes out within a vector.
    Range powers;

    /// Whether the power may change within a vector.
    bool cuts_vectors;

    /// In m, or 0 to follow the pool's size.
    double piece_length;

    /// The highest temperature on which a layer may be laid, in K, or infinity.
    double interlayer_limit;

    /// The setting that the path has for most of its lit time, and the depth of a lone steady track
    /// with it.
    Laser::Setting usual;
    double         lone_depth = 0;
  };
} // namespace saiga
