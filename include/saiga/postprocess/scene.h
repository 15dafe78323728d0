#pragma once

#include <saiga/postprocess/temperature_field.h>

#include <memory>

namespace saiga
{
  class PulseTrains;

  /// Where and when a Watcher is about to look, and how closely.
  struct ViewRequest
  {
    /// In s, within the scene. A short span is cheaper at each point than a long one.
    double start, end;

    /// In K. The error is kept to the share `Discretization/Accuracy` of this rise, or of a point's
    /// own where that is far more. Infinity gives a rough answer at the least cost.
    double rise;

    /// A box that holds all the points, which pays if they are few or close together. If it is left
    /// empty, they may lie anywhere.
    Box region{};

    /// The run's pulses, if T̃ is to be that of the continuous beams that they stand for.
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

    /// T̃ and T̂, which includes the platform temperature, and the rate of their sum.
    struct Reading
    {
      double analytic, correction, rate;

      double
      temperature() const
      {
        return analytic + correction;
      }
    };

    virtual Reading
    at(double time) = 0;

    /// The two parts with their gradients, which cost more.
    virtual Sample
    analytic(double time) = 0;
    virtual Sample
    correction(double time) = 0;
  };

  /// The answer to a ViewRequest. Any thread may ask it, and it must not outlive its scene.
  class View
  {
  public:
    virtual ~View() = default;

    /// Null for a point that is more than @p tolerance outside the part, as far as that is built.
    virtual std::unique_ptr<Course>
    course(const Vec3 &point, double tolerance) const = 0;

    /// In K.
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
    /// A run closes with a scene of no length, at its end time.
    Scene(const double start,
          const double end,
          const bool   is_last,
          const int    layer,
          const Part  &part)
      : start(start)
      , end(end)
      , is_last(is_last)
      , layer(layer)
      , part(part)
    {}

    virtual ~Scene() = default;

    const double start, end;
    const bool   is_last;

    /// The number of the layer that is on top, from 0, and the part up to it.
    const int   layer;
    const Part &part;

    /// Whether @p time is not left to a later scene. The end of a scene belongs to the next one.
    bool
    has_reached(const double time) const
    {
      return time < end + (is_last ? 1 : -1) * time_slack(end);
    }

    /// Any thread of any rank may ask, alone.
    virtual std::unique_ptr<View>
    view(const ViewRequest &look) const = 0;

    /// Pulses whose fields sum to T̃ at a time. Old ones are merged, some may fire later, and those
    /// that are not on the top are images in the platform.
    virtual std::vector<Pulse>
    pulses(double time) const = 0;

    /// Cells that cover the part, to draw it with. Collective.
    virtual const Space &
    space() const = 0;

    /// The step that this scene shows, if the whole part is solved on one mesh. Null with windows.
    virtual const TemperatureField *
    field() const
    {
      return nullptr;
    }
  };

  /// One step of a solution on the whole part, as a scene.
  class StepScene : public Scene
  {
  public:
    /// @p field must outlive us.
    explicit StepScene(const TemperatureField &field);

    std::unique_ptr<View>
    view(const ViewRequest &look) const override;

    std::vector<Pulse>
    pulses(double /*time*/) const override
    {
      return step.step().pulses;
    }

    const Space &
    space() const override
    {
      return step.space();
    }

    const TemperatureField *
    field() const override
    {
      return &step;
    }

  private:
    const TemperatureField &step;
  };
} // namespace saiga
