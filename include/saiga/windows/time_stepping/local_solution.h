#pragma once

#include <saiga/analytic/pulse_sum.h>
#include <saiga/windows/loads/wall_load.h>

namespace saiga
{
  /// T̂ - T_c in one window over some steps, during which neither it nor its parent gets a new
  /// layer.
  struct LayerInterval
  {
    std::shared_ptr<const WindowDoFs> layout;
    int                               layer;
    /// The first step and the one past the last, counted from the start of the time slab's layer.
    std::int64_t first, past;
    /// All nodes, at the start of each step and at the end.
    Dense<float> states{};
  };

  /// T̂ - T_c in one window, over a spin-up and a block of steps.
  class LocalSolution
  {
  public:
    /// The mean over each step that may be looked at, at one point. One vector holds them all.
    using Means = std::array<float, Dense<float>::padding>;

    /// Where the child windows take their start and their boundary from.
    std::vector<LayerInterval> intervals;

    /// The steps that may be looked at, and their Means for each node of the last interval.
    StepGrid     shown{};
    Dense<float> means;

    const WindowDoFs &
    layout() const
    {
      return *intervals.back().layout;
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

  /// T̂ around one point, for some time.
  struct LocalCorrection
  {
    std::shared_ptr<const LocalSolution> solution;
    CellPoint                            place;
    LocalSolution::Means                 means{};
    /// The times that it is good for.
    double start = 0, end = 0;
    /// Whether a close look would take a finer level.
    bool is_loose = false;

    /// The value and its rate.
    std::pair<double, double>
    at(const double time) const
    {
      return solution->at(means.data(), time);
    }
  };

  class NonlinearTerm;

  /// The θ-scheme for one interval.
  class ThetaScheme
  {
  public:
    /// Each step has the @p length in the window's unit of time. The @p nonlinear term is null if
    /// no load depends on the temperature. It takes T̃ at so many times of each step.
    ThetaScheme(const Window  &window,
                double         theta,
                double         length,
                NonlinearTerm *nonlinear,
                int            samples_per_step);

    /// The @p values of all nodes at the ends of the parent's steps, with a column for each. The
    /// interval starts @p offset of its own steps after the first column.
    void
    inherit(Dense<float> values, int offset);

    /// The platform's temperature less T_c, at the start of each of the interval's steps and at its
    /// end. Without this call it is zero.
    void
    follow_platform(std::vector<double> rises);

    /// Starts with the inherited values.
    void
    start_as_parent();

    /// Starts with the values whose enthalpy has these @p moments, but for modes that decay within
    /// a step.
    void
    start_with(std::vector<float> moments, double time);

    /// Takes the interval's @p steps, with @p loads as wall_loads() gives them. The means of its
    /// last steps fill the columns of @p means.
    void
    march(const StepGrid     &steps,
          const Dense<float> &loads,
          LayerInterval      &interval,
          Dense<float>       &means);

    /// Of the enthalpy, at the end of the last step.
    std::vector<float>
    moments() const;

  private:
    /// Something that the fixed nodes determine, for each node.
    struct Table
    {
      /// The parent's share, with a row for each of its steps.
      Dense<float> inherited;
      /// The platform's share, for a rise of 1 K.
      std::vector<float> per_kelvin;
    };

    /// Adds @p weight times some nodes of a @p table, at the time of a @p step of the interval.
    void
    add_given(const Table &table,
              double       step,
              double       weight,
              int          first_node,
              int          past_node,
              float       *to) const;

    /// Gives the nonlinear term the fixed nodes' values at the time of a @p step.
    void
    show_fixed_values(double step);

    /// Guesses the nonlinear term's load at the end of a @p step of the @p interval, and adds what
    /// follows from it to the step's right-hand side @p y and to its @p shift.
    void
    guess_nonlinear(const StepGrid      &steps,
                    int                  step,
                    const LayerInterval &interval,
                    std::vector<float>  &y,
                    std::vector<float>  &shift);

    const Window                 &window;
    NonlinearTerm                *nonlinear;
    std::shared_ptr<const Factor> factor;
    double                        theta, length;
    int                           samples_per_step, n_free, offset = 0, steps_taken = 0;
    /// The nodes' values, and the products of those with the fixed columns of M and K.
    Table               given_values, fixed_mass, fixed_stiffness;
    std::vector<double> platform_rises;
    std::vector<float>  values;

    /// The nonlinear term's n + θ Δt r that the values go with, and its r.
    std::vector<float> assumed, loss;
  };
} // namespace saiga
