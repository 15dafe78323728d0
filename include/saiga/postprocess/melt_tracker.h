#pragma once

#include <saiga/postprocess/postprocessor.h>

#include <map>

namespace saiga
{
  /// A point melted, and fell below the liquidus again.
  struct MeltEvent
  {
    Vec3   position;
    double melted, solidified;
    /// When it solidified, in K/s and K/m. The front's speed is their ratio.
    double cooling_rate, gradient;
  };

  /// Follows the melt over a Cartesian grid. In each step it spreads from the molten points and
  /// the new pulses, for as long as it finds points that are molten at some time of the step.
  class MeltTracker
  {
  public:
    /// The grid has the multiples of @p spacing in x and y, and the top of the whole part in z.
    MeltTracker(const Process &process, double spacing);

    /// The events that end in this step, in the order of time. Collective.
    std::vector<MeltEvent>
    follow(const TemperatureField &field);

    std::size_t
    n_molten() const
    {
      return molten.size();
    }

    Json
    save() const
    {
      return molten;
    }

    void
    restore(const Json &saved)
    {
      molten = saved;
    }

  private:
    Vec3
    position(const Triple &index) const;
    std::vector<Triple>
    seeds(const TemperatureField &field) const;

    double spacing, top, liquidus;
    /// The points that are molten between two steps, with the time when they melted.
    std::map<Triple, double> molten;
  };
} // namespace saiga
