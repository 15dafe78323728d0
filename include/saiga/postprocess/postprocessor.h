/// @file
/// The plugin interface for outputs.

#pragma once

#include <saiga/base/json.h>
#include <saiga/base/registry.h>
#include <saiga/postprocess/process.h>
#include <saiga/postprocess/temperature_field.h>

namespace saiga
{
  /// A place and a time at which a Postprocessor expects to read the temperature. A sample of these
  /// lets saiga forecast how long a run will take.
  struct ExpectedReading
  {
    /// The place, in metres.
    Vec3 point;

    double time, ///< The time, in s.
      rise;      ///< The ViewRequest::rise that will be asked for, in K.

    /// Roughly how many temperatures will be read at this place and time, and close by.
    double readings = 1;

    /// How many such places, far from each other, this one stands for in the sample.
    double weight = 1;
  };

  /// The interface of a plugin that turns the temperatures of a run into output. Register a derived
  /// class with Registry. All registered ones take part in every run, so one that is optional needs
  /// a parameter that turns it on. It asks for the temperature at the points and times that it
  /// needs, and saiga solves finely only there. Implement watch() and next_look(). Or implement
  /// observe(), which is simpler but slower.
  ///
  /// A run calls prepare(), begin(), watch() for each scene, and finish(), with save() at each
  /// checkpoint. Every call is made on every MPI rank.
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

    /// Receives each @p scene, a span of time in which the temperature can be asked for, once and
    /// in the order of time. The scene is valid only during the call. By default it is cut into
    /// time steps for observe().
    virtual void
    watch(const Scene &scene);

    /// Receives the temperature field of each time step, once and in the order of time. The field
    /// is valid only during the call. A run closes with a step of no length, at its end time.
    virtual void
    observe(const TemperatureField & /*field*/)
    {}

    /// The first time, from @p time on, at which watch() expects to read a temperature, or infinity
    /// if it never will again. Both are in s. The MPI ranks prepare the scenes with such times
    /// together. This is only a hint for speed: reading at other times gives the right answer too.
    virtual double
    next_look(const double time) const
    {
      return time;
    }

    /// A sample of the readings that watch() will make in the layer with the given number, from 0.
    /// The forecast of the run's cost times them. It is empty by default. It may be called at
    /// any time after prepare(), and on one rank alone, so it must not communicate.
    virtual std::vector<ExpectedReading>
    glances(int /*layer*/) const
    {
      return {};
    }

    /// For the forecast of a run's cost, in place of watch(): does the work that a @p scene would
    /// cause, and returns the seconds of any that it has left out. Scenes come in the order of
    /// time, but most are skipped, begin() has not been called, and Process::directory is a
    /// temporary one. By default it makes those of the glances() that lie in the scene.
    virtual double
    rehearse(const Scene &scene);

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
