#pragma once

#include <saiga/analytic/material.h>
#include <saiga/geometry/part.h>
#include <saiga/scan/path.h>

#include <filesystem>

namespace saiga
{
  /// What is simulated, and where the results go.
  struct Process
  {
    Material material;
    Laser    laser;
    /// The whole part, with all its layers.
    std::shared_ptr<const Part> part;
    ScanPath                    path;
    double                      end_time = 0;
    std::filesystem::path       directory;

    /// The layers that appear by the end time.
    int
    n_layers() const;
    double
    end_of_layer(int layer) const;
    std::vector<Move>
    moves_of_layer(int layer) const;
    /// The first time from @p time on at which a beam is lit, or infinity.
    double
    next_lit(double time) const;

    double
    least_spot_radius() const;
  };
} // namespace saiga
