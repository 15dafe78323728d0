#pragma once

#include <saiga/optimization/gauge.h>

namespace saiga
{
  /// A cheap model of how the rises at the gauges of a sweep change with its powers. It only steers
  /// the iteration: the rises themselves are simulated, so its errors cost passes, not accuracy.
  ///
  /// Runs of segments, which grow longer with their age, count as one Gaussian each. Their sum is
  /// scaled to the simulated rise, which makes up for the walls.
  struct Response
  {
    const Case  &setup;
    const Layer &layer;
    const Sweep &sweep;
    /// One for each of its segments.
    const Gauge *const gauges;

    /// Takes the present powers from the path.
    void
    linearize();

    /// The segments from the first to just before the past one.
    struct Term
    {
      std::size_t first, past;

      /// The change of the rise with their absorbed energy, in K/J.
      double gain;
    };

    /// The terms of the gauge with a @p number, from the youngest on. They are scaled to its
    /// simulated rise, if that is known. Returns the rise that they and the background stand for.
    double
    terms(std::size_t number, std::vector<Term> &found) const;

    /// How the absorbed energy of some segments changes with their power, in J/W.
    double
    slope(const std::size_t first, const std::size_t past) const
    {
      return sums[past].slope - sums[first].slope;
    }

    /// The number of segments that have begun by the time of the gauge with a @p number.
    std::size_t
    n_begun(std::size_t number) const;

    /// Integrals over the absorbed energy, with x and y from the sweep's first point.
    struct Moments
    {
      double energy = 0, time = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0, slope = 0;
    };

    /// A segment's source: the variances that it starts with, and the exponent with which its depth
    /// follows its energy.
    struct Source
    {
      double across, down, depth_exponent;
    };

    /// The sums over the segments before each.
    std::vector<Moments> sums{};
    std::vector<Source>  sources{};
  };
} // namespace saiga
