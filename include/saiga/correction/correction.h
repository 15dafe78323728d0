#pragma once

#include <saiga/algebra/linear_system.h>
#include <saiga/analytic/time_step.h>
#include <saiga/correction/boundary_load.h>
#include <saiga/correction/solution.h>
#include <saiga/correction/transfer.h>
#include <saiga/correction/volume_load.h>

namespace saiga
{
  /// Steps T̂ on one space with the θ-scheme. All calls are collective.
  class Correction
  {
  public:
    /// T̂ starts at the platform temperature.
    Correction(std::shared_ptr<const Space> space,
               const WallSurvey            &survey,
               const Material              &material,
               const SolverSettings        &settings);

    /// What the next steps depend on.
    struct State
    {
      OwnedVector values, rate;
      /// The length of the step that `rate` is from, or 0 if it is not known.
      double last_step = 0;
    };

    /// Sets T̂ to the L2 projection of @p old plus the @p fields. Where the part has grown, it is
    /// at the platform temperature. This keeps the energy, and is exact on a finer mesh.
    void
    project(const Field &old, const Gaussians &fields);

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

    std::shared_ptr<const Space>  functions;
    Material                      material;
    BoundaryLoad                  boundary;
    std::unique_ptr<VolumeLoad>   volume;
    std::unique_ptr<LinearSystem> system;
    /// The integral of each function, and the flux that it sends into the platform.
    OwnedVector volumes, outflows;
    State       now;
  };
} // namespace saiga
