#pragma once

#include <saiga/analytic/gaussians.h>
#include <saiga/analytic/tiles.h>

/// The sums over pulses, vectorized with Highway for the processor that they run on.
namespace saiga
{
  /// A temperature with its derivatives in space and time.
  struct Sample
  {
    double value = 0;
    Vec3   gradient;
    double rate = 0;
  };

  inline Sample
  operator+(const Sample &a, const Sample &b)
  {
    return {a.value + b.value, a.gradient + b.gradient, a.rate + b.rate};
  }

  /// T̃ of a set of pulses, at single points and any time.
  class PulseSum
  {
  public:
    PulseSum() = default;
    PulseSum(const std::vector<Pulse> &pulses, const Material &material);

    /// A pulse counts from the moment when it fires.
    Sample
    at(const Vec3 &point, double time) const;

  private:
    /// x, y, z, the time of firing, the head start, and 2E / (ρc π^(3/2)).
    internal::Tiles<6> rows;
    double             diffusivity = 1;
  };

  /// The instruction set that the kernels use here, such as "AVX2".
  const char *
  vector_instructions();
} // namespace saiga
