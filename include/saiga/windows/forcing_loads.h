#pragma once

#include <saiga/conditions/forcing.h>
#include <saiga/windows/step_grid.h>
#include <saiga/windows/window.h>

namespace saiga
{
  /// What the Conditions put on windows. The integrals of a cell are kept for the other windows
  /// that hold it. Loads are moments, in the units of Window. Any thread may ask.
  class ForcingLoads
  {
  public:
    /// The @p forcing must outlive us.
    ForcingLoads(const Forcing &forcing, const Material &material);

    /// Adds the heat of the fluxes and the source to @p loads, which has the rows that wall_loads()
    /// gives. Returns all of it, with what falls on fixed nodes; that holds on level 0 only.
    double
    add(const Window    &window,
        const BuiltPart &built,
        const StepGrid  &steps,
        Dense<float>    &loads) const;

    /// The moments of the enthalpy at time 0 above the platform's, on the free nodes. The second
    /// is their sum over all nodes, on level 0.
    std::pair<std::vector<float>, double>
    initial_moments(const Window &window, const BuiltPart &built) const;

  private:
    /// The terms are numbered by their boundary ids, and these follow.
    static constexpr BoundaryId source = boundary_ids::count, initial = source + 1;

    const std::optional<Forcing::Term> &
    term(BoundaryId number) const;

    /// The integrals of a term against the free nodes, with a row for each sample time of a @p
    /// piece of its timeline. A last column has their sum over all nodes.
    std::shared_ptr<const Dense<double>>
    on_nodes(const Window &window, const BuiltPart &built, BoundaryId number, int piece) const;

    Dense<double>
    sum_cells(const Window &window, const BuiltPart &built, BoundaryId number, int piece) const;

    const Forcing      &forcing;
    double              heat_capacity;
    Memo<Dense<double>> cells, wholes;
  };
} // namespace saiga
