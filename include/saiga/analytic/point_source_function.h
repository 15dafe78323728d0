/// @file
/// The closed-form field of the laser as a deal.II function.

#pragma once

#include <saiga/analytic/pulse_sum.h>

#include <deal.II/base/function.h>

namespace saiga
{
  /// T̃ as a deal.II function: the rise in temperature, in K, that pulses cause in a half-space, at
  /// the time given to set_time().
  ///
  /// It supplies the boundary data of the correction T̂: the flux -∂T̃/∂n on the walls, and the value
  /// -T̃ on the bottom. A program of your own may ask point by point, as the first tutorial does.
  /// For a whole time step at once there is time_integral().
  class PointSourceFunction : public dealii::Function<3>
  {
  public:
    /// Copies the @p pulses. Each counts from the moment when it fires.
    PointSourceFunction(const std::vector<Pulse> &pulses, const Material &material);

    /// T̃ at a @p point, in K.
    double
    value(const dealii::Point<3> &point, unsigned int component = 0) const override;

    /// ∇T̃ at a @p point, in K/m.
    dealii::Tensor<1, 3>
    gradient(const dealii::Point<3> &point, unsigned int component = 0) const override;

    /// ΔT̃ at a @p point, in K/m². It is the rate of T̃ over the diffusivity.
    double
    laplacian(const dealii::Point<3> &point, unsigned int component = 0) const override;

    /// The batched call: the integral of T̃ from @p start to @p end within a @p region, as a sum of
    /// Gaussians that the vector kernels evaluate on whole facets. It ignores set_time(), so any
    /// thread may call it.
    Gaussians
    time_integral(const Box &region, double start, double end) const;

  protected:
    /// T̃ with its derivatives at a @p point and a @p time.
    virtual Sample
    sample(const Vec3 &point, double time) const;

    /// Pulses whose fields sum to T̃ in a @p region from @p start to @p end.
    virtual std::vector<Pulse>
    pulses_near(const Box &region, double start, double end) const;

    /// What the heat spreads in.
    Material material;

  private:
    std::vector<Pulse> given;
    PulseSum           sum;
  };
} // namespace saiga
