#pragma once

#include <saiga/base/tolerances.h>
#include <saiga/space/discretization.h>

namespace saiga
{
  /// The tuning numbers of the windows, for a basis and an accuracy. Lengths are multiples of a
  /// level's resolution R: the σ of the sharpest Gaussian that its cells carry to 1 %.
  ///
  /// A finer accuracy is met mainly by looking at finer levels. Spin-ups and margins grow as well,
  /// since what a window inherits from its parent must have faded further.
  struct Scales : Tolerances
  {
    explicit Scales(const Discretization &discretization)
      : Tolerances(discretization.accuracy)
      , most_sweeps(discretization.most_sweeps)
      , tile(discretization.basis == Basis::spline ?
               8 :
               2 * ((4 + discretization.degree / 2) / discretization.degree))
      , least_margin(discretization.basis == Basis::spline ? discretization.degree + 1 : 2)
      , least_points(discretization.basis == Basis::spline ?
                       std::max(discretization.degree - 1, 2) :
                       discretization.degree + 1)
    {
      Discretization standard = discretization;
      standard.accuracy       = Discretization::standard_accuracy;
      resolution_per_size     = standard.resolved_sigma();

      // Found by comparing with exact solutions at a flat wall. Lagrange elements need less
      // margin, since each of their functions reaches less far.
      constexpr double margin_for_splines = 3.3, margin_for_lagrange = 2.5;

      // Each digit beyond the standard accuracy adds four thirds to a spin-up, and half to a
      // margin.
      const int thirds = int(std::ceil(3 + 4 * extra_digits - 1e-9));
      spin_up          = 4 * thirds;
      slab_spin_up     = 3 * thirds;
      quiet_age        = 2 * thirds;
      margin = (discretization.basis == Basis::spline ? margin_for_splines : margin_for_lagrange) *
               (1 + extra_digits / 2);

      compresses_history = discretization.compresses_history;
      least_theta        = discretization.theta;
    }

    /// The first step of the spin-up of the block with a @p number on a @p level, counted from the
    /// start of a @p layer. Nothing happens before the first layer.
    std::int64_t
    first_step(const int level, const int layer, const std::int64_t number) const
    {
      const std::int64_t first =
        level == 0 ? number * slab_block - slab_spin_up : number * block - spin_up;
      if (layer == 0)
        return std::max<std::int64_t>(first, 0);
      // What the parent has wrong around the time that a layer appears fades slowly, so a window
      // does not start from it then.
      return level > 0 && 2 * first < spin_up ? -spin_up : first;
    }

    double resolution_per_size;

    /// A step is this share of R²/α, which makes the errors in time and space alike. So a level
    /// takes four steps for each of its parent's.
    static constexpr double step_share = 0.15;

    /// A window is looked at for a block of steps, and starts a spin-up earlier. By then its
    /// parent's error has faded to a third of a percent.
    static constexpr int block = 12;
    int                  spin_up;

    /// The same for a time slab. Its spin-up lets the coarse solver's heat spread to σ = 1.6 R.
    static constexpr int slab_block = 6;
    int                  slab_spin_up;

    /// A step of the coarse solver may be longer than the shortest, if that many of it have passed
    /// in the dark.
    int quiet_age;

    /// See Discretization.
    int most_sweeps;

    /// A window is looked at on a tile of this many cells a side, and half as many in depth.
    int tile;

    /// Around the tile lies a margin, in R, but of at least so many cells.
    double margin;
    int    least_margin;

    /// The fewest Gauss points along a cell that tell its functions apart. Smooth splines have one
    /// new function in each cell, and Lagrange elements as many as their degree.
    int least_points;

    /// See Discretization.
    double least_theta;
    bool   compresses_history;
  };
} // namespace saiga
