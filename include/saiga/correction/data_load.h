#pragma once

#include <saiga/analytic/time_step.h>
#include <saiga/correction/data_integrals.h>

namespace saiga
{
  /// What the Conditions put on a whole mesh, from this rank's cells. Loads are moments, in K m³,
  /// on all degrees of freedom. They are still to be summed over the ranks.
  class DataLoad
  {
  public:
    /// The first three arguments must outlive us.
    DataLoad(const Space      &space,
             const WallSurvey &survey,
             const Forcing    &forcing,
             const Material   &material);

    /// In K m³: what fluxes and the source put in during a step, and what the data sends out
    /// through the surfaces whose temperature is fixed.
    struct Account
    {
      double added = 0, outflow = 0;
    };

    /// Adds the load of the boundary data and the source during a @p step to @p dof_loads.
    Account
    add(const TimeStep &step, std::vector<double> &dof_loads);

    /// The moments of the temperature at time 0, less T_c. Empty if that is zero.
    std::vector<double>
    initial_moments() const;

    /// The same for material that appears at a @p time, with the temperature of the bottom below
    /// it.
    std::vector<double>
    platform_moments(double time) const;

  private:
    /// The integrals of one cell at some times, or no rows if it has none.
    using CellIntegrals = std::function<Dense<double>(int, const std::vector<double> &)>;

    /// A term of the right-hand side, with its loads at the sample times of one piece of its
    /// timeline.
    struct Load
    {
      const Forcing::Term *term;
      CellIntegrals        integrals;
      /// From the integrals to a rate of moments.
      double                           factor;
      bool                             is_temperature;
      int                              piece = -1;
      std::vector<std::vector<double>> samples{};
    };

    std::vector<std::vector<double>>
    integrate(const CellIntegrals &integrals, const std::vector<double> &times) const;

    std::vector<VolumePoint>
    points_in(int cell, const Forcing::Term &term) const;

    Dense<double>
    on_boundary(BoundaryId id, int cell, const std::vector<double> &times) const;

    const Space      &space;
    const WallSurvey &survey;
    const Forcing    &forcing;
    std::vector<Load> loads;
  };
} // namespace saiga
