#pragma once

#include <saiga/algebra/factor.h>
#include <saiga/windows/assembly/domain.h>
#include <saiga/windows/nonlinear/source_samples.h>
#include <saiga/windows/problem.h>

namespace saiga
{
  /// The iteration of a step has not converged.
  class NoConvergence : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// The loads on a Domain that depend on its temperature. With the excess n(u) = ∫ N(T̃ + u) φ
  /// and the loss r(u) = ∮ h (T - T∞) φ / k, its equation is
  ///
  ///     (M u + n(u))' + K u + r(u) = f.
  ///
  /// Its matrices stay those of the linear problem, and an iteration finds n and r. Vectors are on
  /// the unknowns, in the units of DoFMap, unless it says otherwise. It belongs to one thread.
  class NonlinearTerm
  {
  public:
    /// The arguments must outlive us. T̃ is zero until set_young() is called.
    NonlinearTerm(const Problem &problem, const Domain &domain);

    /// Prepares to take T̃ from the @p heat, which must outlive us, during some @p steps.
    void
    follow(const RecentSources            &heat,
           const StepGrid                 &steps,
           const SourceSamples::Smoothing &smoothing);

    /// Takes T̃ at a @p time, with the smoothing of follow() or an @p other. Without follow() it
    /// does nothing.
    void
    set_young(double time, const std::optional<SourceSamples::Smoothing> &other = {});

    /// The values of the fixed nodes, which start as zero.
    float *
    fixed_values()
    {
      return nodes.data() + dofs.n_free();
    }

    /// In K. All values count from this rise, and n from its excess.
    double base = 0;

    /// Returns n + @p loss_weight · r for the free @p values.
    std::vector<float>
    load(const std::vector<float> &values, double loss_weight);

    /// Solves A u + load(u) = b, for the matrix A of a @p factor. On entry and on return, A
    /// @p values + @p assumed = b, so no energy is lost whatever is left of the difference between
    /// @p assumed and load(). Returns false if that difference does not become small.
    [[nodiscard]] bool
    settle(const Factor       &factor,
           double              loss_weight,
           std::vector<float> &values,
           std::vector<float> &assumed);

    /// The error for a step at a @p time that does not settle.
    NoConvergence
    failure(double time) const;

    /// r at the last values that were tried.
    const std::vector<float> &
    loss() const
    {
      return losses;
    }

    /// Its sum over all nodes, the fixed ones too.
    double total_loss = 0;

  private:
    /// One of the integrals.
    struct Term
    {
      const WindowPoints *points;

      /// Null for the excess.
      const NonlinearLaws::Loss *loss;

      std::optional<SourceSamples> samples{};
      AlignedVector<float>         young{};
    };

    /// What load() has beyond the @p assumed load.
    std::vector<float>
    residual(const std::vector<float> &values,
             double                    loss_weight,
             const std::vector<float> &assumed);

    /// Whether the last @p residual, at these @p values, is within the tolerance.
    bool
    is_small(const std::vector<float> &residual, const std::vector<float> &values) const;

    /// settle() by conjugate gradients, in at most so many @p sweeps. They need a search along each
    /// direction, but cannot diverge, since the solution minimizes a convex function.
    bool
    descend(const Factor       &factor,
            double              loss_weight,
            int                 sweeps,
            std::vector<float> &values,
            std::vector<float> &assumed);

    /// Sets the moments of T̃, by which a tolerance knows how hot it is around a node.
    void
    weigh_young();

    const Problem           &problem;
    const DoFMap            &dofs;
    std::size_t              n_unknowns;
    std::vector<Term>        terms;
    SourceSamples::Smoothing usual{};

    /// These are on all nodes.
    std::vector<float> nodes, sums;

    /// With the size of a load of 1 K on each unknown.
    std::vector<float> losses, young_moments, scales;

    /// In K: the largest rise that load() has last met.
    double largest = 0;
  };
} // namespace saiga
