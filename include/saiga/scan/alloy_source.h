#pragma once

#include <saiga/scan/laser.h>

namespace saiga
{
  /// What a built-in alloy brings for the members of Laser that have these names.
  struct AlloySource
  {
    /// The tracks that it was fitted to, or where its absorptivity comes from, in plain words.
    std::string basis;

    double         absorptivity, depth = 0;
    Laser::Scaling scaling{};
  };

  /// Whether setting the parameter at @p path turns an alloy's source off.
  bool
  describes_source(const std::string &path);

  /// The source that is in use with these @p parameters, or null if the case has its own.
  const AlloySource *
  alloy_source(const Parameters &parameters);

  /// The material's source, be it in use or not, or null if it has none.
  const AlloySource *
  built_in_source(const Parameters &parameters);

  /// Warns if an alloy's source is turned off, and no absorptivity is set in its place.
  void
  warn_of_default_absorptivity(const Parameters &parameters);
} // namespace saiga
