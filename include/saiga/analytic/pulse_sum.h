/// @file
/// The summed temperature field of many pulses.

#pragma once

#include <saiga/analytic/gaussians.h>

namespace saiga
{
  template <typename Number>
  class PulseTable;

  /// A temperature, or a rise in temperature, at one point and time, with its first derivatives.
  struct Sample
  {
    /// The temperature, in K.
    double value = 0;

    /// Its gradient in space, in K/m.
    Vec3 gradient;

    /// Its derivative by time, in K/s.
    double rate = 0;
  };

  /// The sample of the sum of two fields, from their samples @p a and @p b at the same point and
  /// time.
  inline Sample
  operator+(const Sample &a, const Sample &b)
  {
    return {a.value + b.value, a.gradient + b.gradient, a.rate + b.rate};
  }

  /// The analytic field T̃: the rise in temperature that a set of pulses causes in a half-space, as
  /// the sum of their gaussian_of(), with their depths and shapes. The sum uses the SIMD
  /// instructions of the processor that it runs on. PointSourceFunction offers the same field as a
  /// dealii::Function.
  class PulseSum
  {
  public:
    /// A sum of no pulses, which is zero everywhere.
    PulseSum() = default;

    /// The field of the @p pulses, in any order, in the @p material. It copies what it needs of
    /// both.
    PulseSum(const std::vector<Pulse> &pulses, const Material &material);

    /// The rise in temperature with its derivatives, at a @p point in metres and a @p time in s. A
    /// pulse counts from the moment when it fires. The cost grows with the number of pulses, and
    /// any number of threads may call this at once.
    Sample
    at(const Vec3 &point, double time) const;

  private:
    std::shared_ptr<const PulseTable<double>> table;
  };

  /// The name of the SIMD instruction set that the sums over pulses use on this processor, such as
  /// "AVX2".
  const char *
  vector_instructions();
} // namespace saiga
