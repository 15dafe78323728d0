#pragma once

#include <saiga/postprocess/process.h>

#include <set>

namespace saiga
{
  /// The subsection `Output/Detail`: where the outputs that follow a pool exactly look. The whole
  /// build is simulated in any case, so they see its heat.
  class Detail
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    /// Throws an InputError. The @p process must outlive us.
    Detail(const Parameters &parameters, const Process &process);

    /// Whether nothing was chosen. Outputs that are on by default then take a bounded sample.
    bool is_sample = false;

    /// It counts from 0.
    bool
    has_layer(int layer) const;

    /// The number of those.
    int
    n_layers() const;

    bool
    has_point(const Vec3 &point) const
    {
      return !box || box->squared_distance(point) <= slack * slack;
    }

    /// The part of @p bounds in which has_point() may hold.
    Box
    within(const Box &bounds) const
    {
      return box ? bounds.intersection(*box) : bounds;
    }

    /// Asks the fusion map for the FreezingStart of the chosen layers, in an alloy.
    void
    want_freezing() const;

    /// The first time from @p time on at which a beam is lit in the chosen layers and near the box,
    /// or infinity.
    double
    next_lit(double time) const;

    /// How long that is so, in s.
    double
    lit_time() const;

  private:
    const Process &process;

    std::optional<Box> box;
    double             slack;

    /// Empty for all.
    std::set<int> layers;

    /// Whether it leaves out any of the build.
    bool is_partial = false;
    /// If so: the starts and ends of the chosen light, in order and without overlap.
    std::vector<std::pair<double, double>> spans;
  };
} // namespace saiga
