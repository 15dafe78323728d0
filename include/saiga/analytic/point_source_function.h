#pragma once

#include <saiga/analytic/pulse_sum.h>

#include <deal.II/base/function.h>

namespace saiga
{
  /// T̃ as a deal.II function: the rise in temperature that pulses cause in a half-space, at the
  /// time given to set_time().
  class PointSourceFunction : public dealii::Function<3>
  {
  public:
    PointSourceFunction(const std::vector<Pulse> &pulses, const Material &material);

    double
    value(const dealii::Point<3> &point, unsigned int component = 0) const override;

    dealii::Tensor<1, 3>
    gradient(const dealii::Point<3> &point, unsigned int component = 0) const override;

    double
    laplacian(const dealii::Point<3> &point, unsigned int component = 0) const override;

  private:
    Sample
    sample(const dealii::Point<3> &point) const;

    PulseSum sum;
    double   diffusivity;
  };
} // namespace saiga
