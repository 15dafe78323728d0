#pragma once

#include <saiga/postprocess/postprocessor.h>
#include <saiga/postprocess/scene.h>

namespace saiga
{
  /// A point that a Watcher expects to look at, for the forecast of a run's cost.
  struct ExpectedReading
  {
    Vec3 point;
    /// As in a ViewRequest.
    double time, rise;
    /// The number of temperatures that are read there and nearby, roughly.
    double readings = 1;
    /// The number of such looks, far from each other, that this one stands for.
    double weight = 1;
  };

  /// A postprocessor that says where and when it looks, so that a run need solve nothing else. A
  /// run uses windows only if all its postprocessors are of this kind.
  class Watcher : public Postprocessor
  {
  public:
    /// The first time from @p time on at which watch() expects to look, or infinity. The ranks
    /// prepare those scenes together. Looking at other times gives
    /// the right answer too.
    virtual double
    next_look(double time) const = 0;

    /// A sample of the looks in a @p layer, for the forecast alone. It may be asked for at any time
    /// after prepare(), and by one rank.
    virtual std::vector<ExpectedReading>
    glances(int /*layer*/) const
    {
      return {};
    }

    /// Sees each scene once, in the order of time.
    virtual void
    watch(const Scene &scene) = 0;

    void
    observe(const TemperatureField &field) final
    {
      watch(StepScene(field));
    }
  };
} // namespace saiga
