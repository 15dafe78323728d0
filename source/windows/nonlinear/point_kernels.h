#pragma once

#include <saiga/analytic/pulse_field.h>
#include <saiga/windows/nonlinear/window_points.h>

/// The vector loops behind WindowPoints and NonlinearTerm. All lengths of arrays are multiples of
/// Dense::padding, and the arrays are aligned.
namespace saiga
{
  /// Sets each row of @p out to the sum of rows of @p in that a row of the @p matrix gives. The
  /// rows of both have the @p length.
  void
  combine_rows(const SparseRows &matrix, const float *in, std::size_t length, float *out);

  /// A PulseField in single precision, whose exponents are to the base 2.
  struct Bell
  {
    float x, y, z, across, down, amplitude;
  };

  /// Adds the @p fields, whose centres count from the same origin as the @p places, to the @p
  /// values.
  void
  add_fields_at(const std::vector<PulseField> &fields, const PointPlaces &places, float *values);

  /// Sets the @p values at the @p points to those of a field with these coefficients of the @p
  /// nodes.
  void
  interpolate_at(const LoosePoints &points, const float *nodes, float *values);

  /// The transpose of that: adds the @p values at the @p points, times each function, to the @p
  /// nodes.
  void
  integrate_at(const LoosePoints &points, const float *values, float *nodes);

  /// Replaces each of @p count @p values w by weight · (curve(w + young + base) - zero), where
  /// @p young may be null. Returns the largest size of w + young at a point with a weight.
  float
  apply_curve(const Curve &curve,
              float        base,
              float        zero,
              const float *young,
              const float *weights,
              std::size_t  count,
              float       *values);
} // namespace saiga
