#pragma once

#include <saiga/algebra/linear_system.h>
#include <saiga/base/json.h>
#include <saiga/correction/solution.h>
#include <saiga/correction/transfer.h>
#include <saiga/space/wall_survey.h>
#include <saiga/windows/nonlinear/nonlinear_term.h>

namespace saiga
{
  /// Steps T̂ on a Space with the θ-scheme. All calls are collective.
  class Correction
  {
  public:
    /// T̂ starts at T_c. The @p problem must outlive us. Its NonlinearTerm sees T̃ with that @p
    /// smoothing.
    Correction(std::shared_ptr<const Space>    space,
               const WallSurvey               &survey,
               const Problem                  &problem,
               const SolverSettings           &settings,
               const SourceSamples::Smoothing &smoothing = {});

    /// What the next steps depend on.
    struct State
    {
      std::vector<double> values, rate;

      /// The length of the step that `rate` is from, or 0 if it is not known.
      double last_step = 0;

      /// The NonlinearTerm's n that the values go with. Empty if it is still to be
      /// found.
      std::vector<float> excess{};
    };

    /// Sets T̂ to the L2 projection of @p old plus the @p fields. This keeps the energy, and is
    /// exact on a finer mesh.
    void
    project(const Field &old, const Gaussians &fields);

    /// The same for a part that has grown at a @p time. The new metal has the temperature of the
    /// bottom below it, and the enthalpy is kept. Returns the heat that this adds, in J.
    double
    cover(const Field &old, const Gaussians &fields, double time);

    /// Sets T̂ to the temperature at time 0. Returns its heat, in J.
    double
    start();

    /// Takes consecutive @p steps, with the load of the @p young heat. A single step of no length
    /// leaves T̂ as it is.
    std::vector<Solution>
    advance(const std::vector<TimeStep> &steps, const RecentSources &young);

    /// The loads of T̃ are found for so many steps at once.
    static constexpr std::size_t batch_size = 16;

    Field
    field() const;

    /// The state, for any number of ranks.
    Json
    save() const;

    /// Takes a state that was @p saved on the same mesh.
    void
    restore(const Json &saved);

    /// The heat in the part above the platform temperature at a @p time, in J.
    double
    stored_energy(const RecentSources &young, double time) const;

    const std::shared_ptr<const Space> space;
    State                              state;

  private:
    /// T̂ - T_c as the NonlinearTerm takes it, after a @p change.
    std::vector<float>
    rounded(const std::vector<double> &change = {}) const;

    /// Sets T̂ to the field with these @p node_loads, which are still to be summed over the ranks.
    void
    solve_moments(const std::vector<double> &node_loads);

    /// The same for the moments of the enthalpy.
    void
    solve_enthalpy(const std::vector<double> &node_loads);

    /// @p analytic is the step's row of wall_loads().
    Solution
    take_step(const TimeStep &step, const float *analytic);

    /// Solves (M + θ Δt α K) change = @p right, less what the nonlinear term takes. Returns the
    /// heat that is lost to the surroundings, in J.
    double
    solve_nonlinear(const TimeStep &step, std::vector<double> right, std::vector<double> &change);

    const Problem                &problem;
    SourceSamples::Smoothing      smoothing;
    Domain                        domain;
    std::unique_ptr<LinearSystem> system;
    std::optional<NonlinearTerm>  nonlinear;

    /// In m³: that of the domain's loads.
    double unit_volume;

    /// The integral of each function, and the flux that it sends into the platform.
    std::vector<double> volumes, outflows;
  };
} // namespace saiga
