#pragma once

#include <saiga/analytic/pulse_sum.h>
#include <saiga/correction/solution.h>

#include <optional>

namespace saiga
{
  /// The temperature during one time step, at any point of the part. Every rank sees all of it,
  /// and any thread may ask.
  class TemperatureField
  {
  public:
    /// @p solution must outlive the field.
    TemperatureField(const Solution &solution, const Material &material, int layer);

    double
    start() const
    {
      return solution.interval.start;
    }

    double
    end() const
    {
      return solution.interval.end;
    }

    /// A run closes with a step of no length, at its end time.
    bool
    is_last() const
    {
      return solution.interval.step == 0;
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

    const Interval &
    interval() const
    {
      return solution.interval;
    }

    /// Nothing for a point outside the part, as far as it is built.
    std::optional<CellPoint>
    locate(const Vec3 &point, double tolerance) const;

    /// T̃.
    Sample
    analytic(const Vec3 &point, const double time) const
    {
      return pulses.at(point, time);
    }

    Gaussians
    analytic_fields(const double time) const
    {
      return interval().fields(material, time);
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
      /// The gradient is that of T̃ alone.
      Sample
      at(double time) const;

    private:
      friend TemperatureField;
      const TemperatureField *field = nullptr;
      Vec3                    point;
      /// The start, change and bend of T̂.
      Vec3 parabola;
    };

    Course
    course(const Vec3 &point, const CellPoint &place) const;

  private:
    const Solution::Cell &
    coefficients(int cell) const;

    const Solution &solution;
    Material        material;
    int             layer_number;
    PulseSum        pulses;
    std::size_t     serial;
  };
} // namespace saiga
