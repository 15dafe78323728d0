#pragma once

#include <saiga/postprocess/postprocessor.h>
#include <saiga/postprocess/scene.h>

namespace saiga
{
  /// A postprocessor that says where and when it looks, so that a run need solve nothing else. A
  /// run uses windows only if all its postprocessors are of this kind.
  class Watcher : public Postprocessor
  {
  public:
    /// The first time from @p time on at which watch() expects to look, or infinity. The ranks
    /// prepare those scenes together, and the forecast counts them. Looking at other times gives
    /// the right answer too.
    virtual double
    next_look(double time) const = 0;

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
