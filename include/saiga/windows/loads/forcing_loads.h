#pragma once

#include <saiga/conditions/forcing.h>
#include <saiga/windows/assembly/domain.h>
#include <saiga/windows/time_stepping/step_grid.h>

namespace saiga
{
  /// What the Conditions put on a Domain. The integrals of a cell are kept for the windows that
  /// hold it too. Loads are moments, in the units of DoFMap. Any thread may ask.
  class ForcingLoads
  {
  public:
    /// The @p forcing must outlive us.
    ForcingLoads(const Forcing &forcing, const Material &material);

    /// Adds the boundary data and the source to @p loads, which has the rows that wall_loads()
    /// gives, in single or double precision. Returns the heat of the fluxes and the source, with
    /// what falls on fixed nodes. That holds only for a domain that covers the whole part.
    template <typename Number>
    double
    add(const Domain &domain, const StepGrid &steps, Dense<Number> &loads) const;

    /// The moments of the enthalpy at time 0 above the platform's, on the free nodes. The second
    /// is their sum over all nodes, on level 0.
    std::pair<std::vector<float>, double>
    initial_moments(const Domain &domain) const;

  private:
    /// The terms are numbered by their boundary ids, and these follow.
    static constexpr BoundaryId source = boundary_ids::count, initial = source + 1;

    const std::optional<Forcing::Term> &
    term(BoundaryId number) const;

    /// The integrals of a term against the free nodes, with a row for each sample time of a @p
    /// piece of its timeline. A last column has their sum over all nodes.
    std::shared_ptr<const Dense<double>>
    on_nodes(const Domain &domain, BoundaryId number, int piece) const;

    Dense<double>
    sum_cells(const Domain &domain, BoundaryId number, int piece) const;

    const Forcing          &forcing;
    double                  heat_capacity, diffusivity;
    LRUCache<Dense<double>> cells;
  };
} // namespace saiga
