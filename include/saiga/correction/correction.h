#pragma once

#include <saiga/algebra/linear_system.h>
#include <saiga/analytic/time_step.h>
#include <saiga/correction/boundary_load.h>
#include <saiga/correction/data_load.h>
#include <saiga/correction/solution.h>
#include <saiga/correction/transfer.h>
#include <saiga/correction/volume_load.h>

namespace saiga
{
  /// Steps T̂ on one space with the θ-scheme. All calls are collective.
  class Correction
  {
  public:
    /// T̂ starts at T_c. The @p forcing must outlive us, and so must the @p survey unless the
    /// forcing is the default.
    Correction(std::shared_ptr<const Space> space,
               const WallSurvey            &survey,
               const Material              &material,
               const SolverSettings        &settings,
               const Forcing               &forcing = Forcing::none());

    /// What the next steps depend on.
    struct State
    {
      OwnedVector values, rate;
      /// The length of the step that `rate` is from, or 0 if it is not known.
      double last_step = 0;
    };

    /// Sets T̂ to the L2 projection of @p old plus the @p fields. Where the part has grown, it is
    /// at T_c. This keeps the energy, and is exact on a finer mesh.
    void
    project(const Field &old, const Gaussians &fields);

    /// Adds the temperature at time 0, less T_c, to T̂. Returns its heat, in J.
    double
    add_initial_temperature();

    /// Adds @p factor times the bottom's temperature at a @p time, less T_c, to T̂ at all heights.
    /// Returns the heat of that, in J.
    double
    add_platform_temperature(double time, double factor);

    /// A step of no length leaves T̂ as it is.
    Solution
    advance(TimeStep step);

    const std::shared_ptr<const Space> &
    space() const
    {
      return functions;
    }

    Field
    field() const;

    const State &
    state() const
    {
      return now;
    }

    void
    restore(State state)
    {
      now = std::move(state);
    }

    /// The heat in the part above the platform temperature, in J, if T̃ is the sum of @p fields.
    double
    stored_energy(const Gaussians &fields) const;

  private:
    OwnedVector
    owned_sum(std::vector<double> dof_loads) const;
    std::vector<double>
    distributed(const std::vector<double> &node_loads) const;
    void
    hand_over(const std::vector<Pulse> &pulses, double time);
    void
    add_projection(std::vector<double> dof_loads, OwnedVector &sum);
    double
    add_moments(std::vector<double> moments, double factor);

    std::shared_ptr<const Space>  functions;
    Material                      material;
    const Forcing                &forcing;
    BoundaryLoad                  boundary;
    DataLoad                      data;
    std::unique_ptr<VolumeLoad>   volume;
    std::unique_ptr<LinearSystem> system;
    /// The integral of each function, and the flux that it sends into the platform.
    OwnedVector volumes, outflows;
    State       now;
  };
} // namespace saiga
