#pragma once

#include <saiga/analytic/pulse_sum.h>
#include <saiga/windows/wall_load.h>

namespace saiga
{
  /// T̂ - T_c in one window over some steps, during which neither it nor its parent gets a new
  /// layer.
  struct Leg
  {
    std::shared_ptr<const Layout> layout;
    int                           layer;
    /// The first step and the one past the last, counted from the start of the stage's layer.
    std::int64_t first, past;
    /// All nodes, at the start of each step and at the end.
    Dense<float> states{};
  };

  /// T̂ - T_c in one window, over a lead and a block of steps.
  class Passage
  {
  public:
    /// The mean over each step that may be looked at, at one point. One vector holds them all.
    using Means = std::array<float, Dense<float>::padding>;

    /// Where the child windows take their start and their boundary from.
    std::vector<Leg> legs;

    /// The steps that may be looked at, and their Means for each node of the last leg.
    StepGrid     shown{};
    Dense<float> means;

    const Layout &
    layout() const
    {
      return *legs.back().layout;
    }

    Means
    means_at(const CellPoint &point) const;

    /// The value and its rate, from the parabola with the means of the three nearest steps.
    std::pair<double, double>
    at(const float *means, double time) const;

    /// The largest part of the @p means between two times that alternates from step to step.
    double
    ringing(const Means &means, double start, double end) const;

    Sample
    sample(const CellPoint &point, double time) const;

    std::size_t
    bytes() const;
  };

  /// The θ-scheme for one leg.
  class Marcher
  {
  public:
    /// Each step has the @p length in the window's unit of time.
    Marcher(const Window &window, double theta, double length);

    /// The @p values of all nodes at the ends of the parent's steps, with a column for each. The
    /// leg starts @p offset of its own steps after the first column.
    void
    inherit(const Dense<float> &values, int offset);

    /// Starts with the inherited values.
    void
    start_as_parent();

    /// Starts with the values that have these @p moments, but for modes that decay within a step.
    void
    start_with(const std::vector<float> &moments);

    /// Takes the leg's steps, with @p loads as wall_loads() gives them. The means of its last steps
    /// fill the columns of @p means.
    void
    march(const Dense<float> &loads, Leg &leg, Dense<float> &means);

    /// At the end of the last step.
    std::vector<float>
    moments() const;

  private:
    /// Adds @p weight times some nodes of a @p table, at the time of a @p step of the leg.
    void
    add_inherited(const Dense<float> &table,
                  double              step,
                  double              weight,
                  int                 first_node,
                  int                 past_node,
                  float              *to) const;

    const Window                     &window;
    std::shared_ptr<const BandFactor> factor;
    double                            theta, length;
    int                               n_free, offset = 0, steps_taken = 0;
    /// With a row for each of the parent's steps.
    Dense<float>       inherited, fixed_mass, fixed_stiffness;
    std::vector<float> values;
  };
} // namespace saiga
