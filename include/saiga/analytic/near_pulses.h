#pragma once

#include <saiga/analytic/pulse_sum.h>
#include <saiga/base/aligned.h>

namespace saiga
{
  /// A PulseSum for one small region, in single precision. It is good to about 1e-6, and three
  /// times as fast.
  class NearPulses
  {
  public:
    /// The pulses have no profile. One no longer counts once its σ² downward has reached @p
    /// most_variance.
    NearPulses(std::vector<Pulse> pulses,
               const Material    &material,
               const Vec3        &center,
               double             most_variance);

    /// Of the pulses that have @p fired by that time, which is not after @p time. Unless it is
    /// asked for, the gradient is left at zero.
    Sample
    sum(const Vec3 &point, double time, double fired, bool with_gradient) const;

    /// What the vector kernels read.
    struct Table
    {
      /// Tiles of this many pulses, by column. The columns are x, y and z from the centre, the
      /// firing time as the sum of two numbers, the head start, the strength, and the head start
      /// downward.
      static constexpr std::size_t lanes = 16, columns = 8;

      AlignedVector<float> numbers;
      float                diffusivity, least_sharpness;

      /// Whether no pulse has a depth of its own, which spares some work.
      bool is_round = true;
    };

  private:
    Vec3                center;
    std::vector<double> firing_times;
    Table               table;
  };
} // namespace saiga
