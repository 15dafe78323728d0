#pragma once

#include <saiga/analytic/pulse_sum.h>
#include <saiga/correction/solution.h>

#include <optional>

namespace saiga
{
  /// The temperature during one time step, at any point of the part. Every rank sees all of it,
  /// and any thread may ask. Times must lie from start() to end().
  class TemperatureField
  {
  public:
    /// @p solution must outlive the field.
    TemperatureField(const Solution &solution, const Material &material, int layer);

    double
    start() const
    {
      return solution.step.start;
    }

    double
    end() const
    {
      return solution.step.end;
    }

    /// A run closes with a step of no length, at its end time.
    bool
    is_last() const
    {
      return solution.step.length == 0;
    }

    /// Whether @p time is not left to a later step. The end of a step belongs to the next one.
    bool
    has_reached(double time) const;

    /// The number of the layer that is on top, from 0.
    int
    layer() const
    {
      return layer_number;
    }

    const Space &
    space() const
    {
      return *solution.space;
    }

    const Part &
    part() const
    {
      return space().part();
    }

    const Material &
    material() const
    {
      return properties;
    }

    const TimeStep &
    step() const
    {
      return solution.step;
    }

    /// Nothing for a point outside the part, as far as it is built.
    std::optional<CellPoint>
    locate(const Vec3 &point, double tolerance) const;

    /// T̃ + T̂, in K. Nothing for a point that is more than @p tolerance outside the part.
    std::optional<double>
    temperature(const Vec3 &point, double time, double tolerance = 1e-6) const;

    /// T̃.
    Sample
    analytic(const Vec3 &point, const double time) const
    {
      return pulses.at(point, time);
    }

    Gaussians
    analytic_fields(const double time) const
    {
      return step().fields(properties, time);
    }

    /// T̂, which includes the platform temperature.
    Sample
    correction(const CellPoint &point, double time) const;

    /// The coefficients of T̂ at the nodes of a cell.
    NodeValues
    correction_on(int cell, double time) const;

    /// The temperature at one point, which is cheap to ask for at many times.
    class Course
    {
    public:
      struct Reading
      {
        double value, rate;
      };

      Reading
      at(double time) const;

      /// T̂ alone.
      double
      correction_at(const double time) const
      {
        return correction.at(field->step().share_at(time));
      }

    private:
      friend TemperatureField;
      const TemperatureField *field = nullptr;
      Vec3                    point;
      Parabola                correction;
    };

    Course
    course(const Vec3 &point, const CellPoint &place) const;

  private:
    const Solution::Cell &
    coefficients(int cell) const;
    double
    rate_of(const Parabola &parabola, double time) const;

    const Solution &solution;
    Material        properties;
    int             layer_number;
    PulseSum        pulses;
    std::size_t     serial;
  };
} // namespace saiga
