/// @file
/// The temperature during a span of time, as a Postprocessor looks at it.

#pragma once

#include <saiga/analytic/material.h>
#include <saiga/analytic/pulse_sum.h>
#include <saiga/correction/solution.h>

#include <memory>
#include <optional>

namespace saiga
{
  class PulseTrains;

  /// Where and when a Postprocessor is about to look, and how closely.
  struct ViewRequest
  {
    /// The first time that will be asked for, in s and within the scene.
    double start;

    /// The last one. A short span is cheaper at each point than a long one.
    double end;

    /// In K. The error is kept to the share `Discretization/Accuracy` of this rise, or of a point's
    /// own where that is far more. Infinity gives a rough answer at the least cost.
    double rise;

    /// A box that holds all the points, which pays if they are few or close together. If it is left
    /// empty, they may lie anywhere.
    Box region{};

    /// The run's pulses, if T̃ is to be that of continuous beams even where the laser has a pulse
    /// interval, and good enough for cooling rates.
    const PulseTrains *continuous = nullptr;

    /// In K. If it is given, only temperatures near this one need that accuracy. Others may err by
    /// up to half of their distance from it.
    std::optional<double> threshold{};
  };

  /// The temperature at one point, which is cheap to ask for at many times. It belongs to one
  /// thread, and must not outlive its view.
  class Course
  {
  public:
    virtual ~Course() = default;

    /// The temperature at one time, as the sum of its two parts.
    struct Reading
    {
      double analytic, ///< T̃, the closed-form field of the pulses, in K.
        correction,    ///< T̂, which includes the platform temperature, in K.
        rate;          ///< The rate of their sum, in K/s.

      /// T̃ + T̂, in K.
      double
      temperature() const
      {
        return analytic + correction;
      }
    };

    /// The temperature at a @p time in s, within the span of the view.
    virtual Reading
    at(double time) = 0;

    /// T̃ at a @p time, with its derivatives. It costs more than at().
    virtual Sample
    analytic(double time) = 0;

    /// T̂ at a @p time, with its derivatives. It costs more than at().
    virtual Sample
    correction(double time) = 0;
  };

  /// The answer to a ViewRequest. Any thread may ask it, and it must not outlive its scene.
  class View
  {
  public:
    virtual ~View() = default;

    /// The temperature at a @p point, for any time of the view. Null if the point is more than @p
    /// tolerance, in m, outside the part as far as that is built.
    virtual std::unique_ptr<Course>
    course(const Vec3 &point, double tolerance) const = 0;

    /// The same for a @p point whose place in Scene::space() is known.
    virtual std::unique_ptr<Course>
    course_in(const Vec3 &point, const CellPoint & /*place*/) const
    {
      return course(point, infinity);
    }

    /// The temperature in K at a @p point and a @p time. Nothing where course() gives null.
    std::optional<double>
    temperature(const Vec3 &point, const double time, const double tolerance = 1e-6) const
    {
      const auto found = course(point, tolerance);
      return found ? std::optional(found->at(time).temperature()) : std::nullopt;
    }
  };

  /// A span of time within one layer, in which the temperature can be looked at. With windows, it
  /// is solved only where that happens. So ranks that look at different places share the work, and
  /// no answer depends on what else was asked.
  class Scene
  {
  public:
    /// Sets the members of the same names.
    Scene(const double    start,
          const double    end,
          const bool      is_last,
          const int       layer,
          const Part     &part,
          const Material &material)
      : start(start)
      , end(end)
      , is_last(is_last)
      , layer(layer)
      , part(part)
      , material(material)
    {}

    virtual ~Scene() = default;

    const double start, ///< The first time of the scene, in s.
      end;              ///< The time at which the next scene starts, in s.

    /// Whether this scene closes the run. That one has no length, and lies at the end time.
    const bool is_last;

    /// The number of the layer that is on top, from 0.
    const int layer;

    /// The part, up to that layer.
    const Part &part;

    /// What it is made of.
    const Material &material;

    /// Whether @p time is not left to a later scene. The end of a scene belongs to the next one.
    bool
    has_reached(const double time) const
    {
      return time < end + (is_last ? 1 : -1) * time_slack(end);
    }

    /// Prepares to answer for the places and times of a @p request. Any thread of any rank may call
    /// this on its own.
    virtual std::unique_ptr<View>
    view(const ViewRequest &request) const = 0;

    /// Pulses whose fields sum to T̃ at a time. Old ones are merged, some may fire later, and those
    /// that are not on the top are images in the platform.
    virtual std::vector<Pulse>
    pulses(double time) const = 0;

    /// Cells that cover the part, to draw it with. Collective.
    virtual const Space &
    space() const = 0;

    /// T̂ on space(), if that mesh is all there is. Null with windows.
    virtual const Solution *
    solution() const
    {
      return nullptr;
    }

    /// The end of a time step from @p time on in this scene, short enough to follow the beams.
    virtual double
    end_of_step(double /*time*/) const
    {
      return end;
    }

    /// The TimeStep::pulses from the @p step's start to its end, and its TimeStep::n_fresh.
    virtual void
    set_pulses(TimeStep &step) const
    {
      step.pulses = pulses(step.end);
    }
  };
} // namespace saiga
