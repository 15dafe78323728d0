/// @file
/// The temperature during one time step, anywhere in the part.

#pragma once

#include <saiga/analytic/pulse_sum.h>
#include <saiga/correction/solution.h>
#include <saiga/postprocess/scene.h>

#include <memory>
#include <mutex>
#include <optional>

namespace saiga
{

  /// The temperature during one time step, at any point of the part. Every rank sees all of it,
  /// and any thread may ask. Times must lie from start() to end().
  class TemperatureField
  {
  public:
    /// The step from @p start to @p end within a @p scene, which must outlive the field. With
    /// windows, errors are kept to the share `Discretization/Accuracy` of 100 K, or of a point's
    /// own rise.
    TemperatureField(const Scene &scene, double start, double end);

    /// The whole of a @p scene as one step.
    explicit TemperatureField(const Scene &scene)
      : TemperatureField(scene, scene.start, scene.end)
    {}

    /// The scene that the step lies in.
    const Scene &
    scene() const
    {
      return shown;
    }

    /// The time at which the step begins, in s.
    double
    start() const
    {
      return times.start;
    }

    /// The time at which the step ends, in s.
    double
    end() const
    {
      return times.end;
    }

    /// Whether this step closes the run. That one has no length, and lies at the end time.
    bool
    is_last() const
    {
      return shown.is_last;
    }

    /// Whether @p time is not left to a later step. The end of a step belongs to the next one.
    bool
    has_reached(double time) const;

    /// The number of the layer that is on top, from 0.
    int
    layer() const
    {
      return shown.layer;
    }

    /// The cells and functions of the correction T̂. With windows they are the coarse cells, with
    /// linear functions.
    const Space &
    space() const
    {
      return shown.space();
    }

    /// The part, as far as it is built.
    const Part &
    part() const
    {
      return shown.part;
    }

    /// What the part is made of.
    const Material &
    material() const
    {
      return shown.material;
    }

    /// The times of the step, and the pulses that load T̂ during it.
    const TimeStep &
    step() const;

    /// The cell that holds a @p point, and the place in it. Nothing if the point is more than @p
    /// tolerance, in m, outside the part as far as that is built.
    std::optional<CellPoint>
    locate(const Vec3 &point, double tolerance) const;

    /// T̃ + T̂, in K. Nothing for a point that is more than @p tolerance outside the part.
    std::optional<double>
    temperature(const Vec3 &point, double time, double tolerance = 1e-6) const;

    /// T̃, the closed-form field of the pulses, with its derivatives at a @p point and a @p time.
    Sample
    analytic(const Vec3 &point, double time) const;

    /// Pulses whose fields sum to T̃ at a @p time. Some may fire later.
    std::vector<Pulse>
    pulses_at(double time) const;

    /// T̃ at a @p time as a sum of Gaussians, for the kernels that evaluate many points at once.
    Gaussians
    analytic_fields(double time) const;

    /// T̂, which includes the platform temperature, with its derivatives at a @p point and a @p
    /// time.
    Sample
    correction(const CellPoint &point, double time) const;

    /// The coefficients of T̂ at the nodes of a cell. On one mesh in an alloy, they are T_c plus
    /// those of the Solution.
    NodeValues
    correction_on(int cell, double time) const;

    /// The temperature at one point, which is cheap to ask for at many times.
    class Course
    {
    public:
      /// The temperature at one time.
      struct Reading
      {
        double value, ///< T̃ + T̂, in K.
          rate;       ///< Its rate, in K/s.
      };

      /// The temperature at a @p time of the step.
      Reading
      at(double time) const;

      /// The correction T̂ alone at a @p time, in K.
      double
      correction_at(const double time) const
      {
        return course->at(time).correction;
      }

    private:
      friend TemperatureField;
      std::shared_ptr<saiga::Course> course;
    };

    /// The temperature at a @p point, whose @p place locate() has found.
    Course
    course(const Vec3 &point, const CellPoint &place) const;

  private:
    const View &
    view() const;

    const Scene &shown;

    // These are made when first asked for.
    mutable TimeStep              times;
    mutable std::unique_ptr<View> whole;
    mutable std::once_flag        has_pulses, has_view;
  };
} // namespace saiga
