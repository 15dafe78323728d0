#pragma once

#include <saiga/analytic/material.h>
#include <saiga/tracks/track.h>

namespace saiga
{
  /// Fits a few numbers of the laser to measured tracks, by least squares.
  ///
  /// The model is steady_pool(), times a correction for each size of each track. With the ratio of
  /// a simulation to steady_pool() as that correction, the model is the simulation near the laser
  /// that was simulated, at a thousandth of its cost.
  class SourceFit
  {
  public:
    /// What can be fitted. The line energy is the power over the speed. `keyhole` is the exponent
    /// with which the absorptivity follows the depth over the spot radius.
    enum Number
    {
      absorptivity,
      depth,
      spot_factor,
      depth_by_power,
      depth_by_speed,
      depth_by_spot,
      absorptivity_by_power,
      absorptivity_by_speed,
      absorptivity_by_spot,
      depth_by_line_energy,
      keyhole,
      n_numbers
    };

    /// As the parameter `Calibration/Fitted` has them.
    static const std::array<std::string, n_numbers> names;

    static constexpr std::size_t most_fitted = 6;

    static std::size_t
    count_measurements(const std::vector<Track> &tracks);

    /// Those that the measurements of the @p tracks can tell apart.
    static std::vector<Number>
    sensible_numbers(const std::vector<Track> &tracks);

    /// The numbers that are not @p fitted stay as the @p laser has them. The @p tracks must outlive
    /// us.
    SourceFit(const std::vector<Track> &tracks,
              const Laser              &laser,
              Material                  material,
              std::vector<Number>       fitted);

    /// The fitted numbers. They are the logarithms of those that must be positive.
    using Values = std::vector<double>;

    /// A start for fit(), from a coarse search.
    Values
    first_guess() const;

    /// The best values for the tracks that are not @p left_out, found from a @p start. Only so many
    /// of the first as the @p count are changed.
    Values
    fit(Values start, std::size_t count, const std::vector<char> &left_out = {}) const;

    /// The best of several fits of all numbers, from a @p start whose exponents have not been
    /// fitted.
    Values
    fit_exponents(const Values &start) const;

    /// The sum of squares that fit() makes small.
    double
    misfit(const Values &values) const;

    Laser
    laser_of(const Values &values) const;

    /// The model's pool for a @p track.
    PoolSize
    predict(const Laser &laser, std::size_t track) const;

    /// Corrects the model so that it gives the @p simulated pools for a @p laser.
    void
    correct(const Laser &laser, const std::vector<PoolSize> &simulated);

    const std::vector<Track> &tracks;

  private:
    /// Their squares are summed.
    std::vector<double>
    residuals(const Values &values, const std::vector<char> &left_out) const;

    Material              material;
    std::vector<Number>   fitted;
    std::vector<PoolSize> corrections;

    /// The given laser, with the middle of the tracks as its reference, and their range.
    Laser given;
  };
} // namespace saiga
