#pragma once

#include <saiga/analytic/pulse_sum.h>
#include <saiga/base/aligned.h>

namespace saiga
{
  /// Pulses in the layout and the precision in which the vector kernel sums their fields.
  template <typename Number>
  class PulseTable
  {
  public:
    /// The pulses have no profile. One no longer counts once its σ² downward has reached
    /// @p most_variance.
    PulseTable(std::vector<Pulse> pulses,
               const Material    &material,
               const Vec3        &center,
               double             most_variance);

    /// Of the pulses that have @p fired by that time, which is not after @p time. Unless it is
    /// asked for, the gradient is left at zero.
    Sample
    sum(const Vec3 &point, double time, double fired, bool with_gradient) const;

    /// The numbers are tiles of this many pulses, by column. The columns are x, y and z from the
    /// centre, the firing time from the epoch as the sum of two numbers, the head start, the
    /// strength 2E / (ρc π^(3/2)), and the head start downward.
    static constexpr std::size_t lanes = 64 / sizeof(Number), columns = 8;

    static std::size_t
    index(const std::size_t pulse, const std::size_t column)
    {
      return (pulse / lanes * columns + column) * lanes + pulse % lanes;
    }

    AlignedVector<Number> numbers;
    Number                diffusivity, least_sharpness;
    /// Whether no pulse has a depth of its own, which spares some work.
    bool is_round = true;

  private:
    Vec3                center;
    double              epoch = 0;
    std::vector<double> firing_times;
  };

  /// A PulseSum for one small region, in single precision. It is good to about 1e-6, and three
  /// times as fast.
  using NearPulses = PulseTable<float>;
} // namespace saiga
