#pragma once

#include <saiga/base/json.h>
#include <saiga/base/registry.h>
#include <saiga/postprocess/process.h>
#include <saiga/postprocess/temperature_field.h>

namespace saiga
{
  /// A plugin that watches a run. All registered ones take part, so one that is optional has a
  /// parameter that turns it on. Every call is made on every rank.
  class Postprocessor
  {
  public:
    virtual ~Postprocessor() = default;

    /// Comes first, and may refuse the input. It must neither touch a file nor communicate.
    /// @p process outlives us.
    virtual void
    prepare(const Process & /*process*/)
    {}

    /// Opens the output. @p saved is null, or on resuming what save() returned.
    virtual void
    begin(const Json & /*saved*/)
    {}

    /// Sees each step once, in the order of time.
    virtual void
    observe(const TemperatureField &field) = 0;

    /// What begin() needs to go on from here, on any number of ranks. The first rank's is kept.
    virtual Json
    save()
    {
      return {};
    }

    /// Closes the output, and may add to summary.json.
    virtual void
    finish(Json & /*summary*/)
    {}
  };
} // namespace saiga
