#pragma once

#include <saiga/windows/nonlinear/window_points.h>

/// The vector loops behind WindowPoints and NonlinearTerm. All lengths of arrays are multiples of
/// Dense::padding, and the arrays are aligned.
namespace saiga
{
  /// A PulseField in single precision, whose exponents are to the base 2.
  struct Bell
  {
    float x, y, z, across, down, amplitude;
  };

  struct PointKernels
  {
    /// Sets each row of @p out to the sum of rows of @p in that a row of the @p matrix gives. The
    /// rows of both have the @p length.
    void (*combine_rows)(const SparseRows &matrix, const float *in, std::size_t length, float *out);

    /// Adds the @p bells, which count from the same origin as the @p places, to the @p values of
    /// some of their runs.
    void (*add_bells)(const std::vector<Bell> &bells,
                      const PointPlaces       &places,
                      std::size_t              first_run,
                      std::size_t              past_run,
                      float                   *values);

    /// Sets the @p values at the @p points to those of a field with these coefficients of the @p
    /// nodes.
    void (*interpolate)(const LoosePoints &points, const float *nodes, float *values);

    /// The transpose: adds the @p values at the @p points, times each function, to the @p nodes.
    void (*integrate)(const LoosePoints &points, const float *values, float *nodes);

    /// Replaces each of the @p values w at the @p points by weight · (curve(w + young + base) -
    /// zero), where @p young may be null. Returns the largest size of w + young at a point with a
    /// weight.
    float (*apply_curve)(const Curve        &curve,
                         float               base,
                         float               zero,
                         const float        *young,
                         const WindowPoints &points,
                         float              *values);
  };

  /// Those for this processor.
  const PointKernels &
  point_kernels();

  /// One of this thread's arrays, with at least that @p size. A PointGrid takes the first two.
  inline float *
  scratch(const int number, const std::size_t size)
  {
    thread_local std::array<AlignedVector<float>, 3> arrays;
    if (arrays[number].size() < size)
      arrays[number].resize(size);
    return arrays[number].data();
  }
} // namespace saiga
