/// @file
/// The plugin interface for outputs that may need the whole field.

#pragma once

#include <saiga/base/json.h>
#include <saiga/base/registry.h>
#include <saiga/postprocess/process.h>
#include <saiga/postprocess/temperature_field.h>

namespace saiga
{
  /// The interface of a plugin that turns the temperatures of a run into output. Register a derived
  /// class with Registry. All registered ones take part in every run, so one that is optional needs
  /// a parameter that turns it on.
  ///
  /// A run calls prepare(), begin(), observe() for each time step, and finish(), with save() at
  /// each checkpoint. Every call is made on every MPI rank.
  ///
  /// A plain postprocessor may look anywhere, so the whole part is solved on one fine mesh, which
  /// is slow beyond a few millimetres. Derive from Watcher to avoid that.
  class Postprocessor
  {
  public:
    /// Lets a plugin be destroyed through this interface.
    virtual ~Postprocessor() = default;

    /// Receives the description of the run, before anything is solved or written. The Process
    /// outlives the plugin, which may keep a pointer to it. This is the place to refuse() bad
    /// input. It must neither touch a file nor communicate between ranks, and does nothing by
    /// default.
    virtual void
    prepare(const Process & /*process*/)
    {}

    /// Opens the output, before the first step. The argument is JSON's null in a new run, and what
    /// save() returned in one that resumes from a checkpoint. It does nothing by default.
    virtual void
    begin(const Json & /*saved*/)
    {}

    /// Receives the temperature @p field of each time step, once and in the order of time. The
    /// field is valid only during the call. A run closes with a step of no length, at its end time.
    virtual void
    observe(const TemperatureField &field) = 0;

    /// Returns the state that begin() needs to go on from here, possibly on another number of
    /// ranks. Only the result of rank 0 goes into the checkpoint. By default it is null.
    virtual Json
    save()
    {
      return {};
    }

    /// Closes the output, after the last step. The argument is the content of `summary.json`, to
    /// which the plugin may add its own entries. It does nothing by default.
    virtual void
    finish(Json & /*summary*/)
    {}
  };
} // namespace saiga
