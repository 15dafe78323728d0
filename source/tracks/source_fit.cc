#include <saiga/base/threads.h>
#include <saiga/tracks/source_fit.h>
#include <saiga/tracks/steady_pool.h>

#include <cminpack.h>

#include <numeric>

namespace saiga
{
  namespace
  {
    /// Levenberg and Marquardt's method, from MINPACK, with differences for the derivatives.
    template <typename Residuals>
    std::vector<double>
    least_squares(std::vector<double> x, const Residuals &residuals)
    {
      // The residuals have about six digits, whose root is the step of the differences. A first
      // step changes the numbers by about 1.
      constexpr double noise = 1e-6, tolerance = 1e-5, first_step = 1;
      constexpr int    most_calls = 400, scale_as_given = 2;

      // MINPACK's differences and first step go with the size of x, so x counts from afar.
      constexpr double shift = 10;

      struct Call
      {
        const Residuals &residuals;
      } call{residuals};

      const auto evaluate = [](void *data, int, const int n, const double *at, double *to, int) {
        std::vector<double> values(at, at + n);
        for (double &value : values)
          value -= shift;
        for (const double residual : static_cast<Call *>(data)->residuals(values))
          *to++ = residual;
        return 0;
      };

      const int           n = int(x.size()), m = int(residuals(x).size());
      std::vector<double> last(m), scales(n, 1), jacobian(std::size_t(m) * n), work(4 * n + m);
      std::vector<int>    pivots(n);
      int                 n_calls = 0;
      for (double &value : x)
        value += shift;
      double *const room = work.data();
      lmdif(evaluate,
            &call,
            m,
            n,
            x.data(),
            last.data(),
            tolerance,
            tolerance,
            0,
            most_calls,
            noise / (shift * shift),
            scales.data(),
            scale_as_given,
            first_step / shift,
            0,
            &n_calls,
            jacobian.data(),
            m,
            pivots.data(),
            room,
            room + n,
            room + 2L * n,
            room + 3L * n,
            room + 4L * n);
      for (double &value : x)
        value -= shift;
      return x;
    }

    /// The least and the greatest setting of the @p tracks, and their geometric mean.
    std::array<Laser::Setting, 3>
    spread_of(const std::vector<Track> &tracks)
    {
      Laser::Setting least = tracks[0].setting, most = least, mean{1, 1, 1};
      for (const Track &track : tracks)
        for (const auto member : Laser::Setting::members)
          {
            least.*member = std::min(least.*member, track.setting.*member);
            most.*member  = std::max(most.*member, track.setting.*member);
            mean.*member *= std::pow(track.setting.*member, 1. / double(tracks.size()));
          }
      return {least, most, mean};
    }
  } // namespace

  const std::array<std::string, SourceFit::n_numbers> SourceFit::names{"absorptivity",
                                                                       "depth",
                                                                       "spot factor",
                                                                       "depth by power",
                                                                       "depth by speed",
                                                                       "depth by spot",
                                                                       "keyhole"};

  std::size_t
  SourceFit::count_measurements(const std::vector<Track> &tracks)
  {
    std::size_t count = 0;
    for (const Track &track : tracks)
      count += track.measured.size() - std::count(track.measured.begin(), track.measured.end(), 0.);
    return count;
  }

  std::vector<SourceFit::Number>
  SourceFit::sensible_numbers(const std::vector<Track> &tracks)
  {
    (void)tracks;
    return {absorptivity, depth};
  }

  SourceFit::SourceFit(const std::vector<Track> &tracks,
                       const Laser              &laser,
                       Material                  material,
                       std::vector<Number>       fitted)
    : tracks(tracks)
    , material(std::move(material))
    , fitted(std::move(fitted))
    , corrections(tracks.size(), {1, 1, 1})
    , given(laser)
  {
    Laser::Scaling &scaling        = given.scaling;
    const auto [least, most, mean] = spread_of(tracks);
    given.absorptivity             = laser.absorptivity_at(mean);
    given.depth                    = laser.depth_at(mean);
    if (laser.depth == 0)
      scaling.depth_exponents.spot_radius += 1;
    scaling.reference   = mean;
    scaling.fitted_from = least;
    scaling.fitted_to   = most;
  }

  Laser
  SourceFit::laser_of(const Values &values) const
  {
    Laser           laser   = given;
    Laser::Scaling &scaling = laser.scaling;

    std::optional<double> coupling;
    for (std::size_t i = 0; i < fitted.size(); ++i)
      {
        const double factor = std::exp(values[i]), exponent = std::clamp(values[i], -4., 4.);
        switch (fitted[i])
          {
            case absorptivity:
              laser.absorptivity = factor / (1 + factor);
              break;
            case depth:
              laser.depth = std::min(factor * scaling.reference.spot_radius, 0.1);
              break;
            case spot_factor:
              scaling.spot_factor = std::clamp(factor, 0.25, 4.);
              break;
            case keyhole:
              coupling = std::clamp(exponent, -1., 1.);
              break;
            default:
              scaling.depth_exponents.*Laser::Setting::members[fitted[i] - depth_by_power] =
                exponent;
          }
      }
    if (const auto [by_power, by_speed, by_spot] = scaling.depth_exponents; coupling)
      scaling.absorptivity_exponents = {
        *coupling * by_power, *coupling * by_speed, *coupling * (by_spot - 1)};
    return laser;
  }

  PoolSize
  SourceFit::predict(const Laser &laser, const std::size_t track) const
  {
    PoolSize pool = steady_pool(tracks[track].setting, laser, material);
    for (std::size_t size = 0; size < pool.size(); ++size)
      pool[size] *= corrections[track][size];
    return pool;
  }

  void
  SourceFit::correct(const Laser &laser, const std::vector<PoolSize> &simulated)
  {
    // A ratio beyond this factor comes from a pool that barely melts in one of the two models, and
    // says nothing of its neighbourhood.
    constexpr double most_ratio = 2.5;

    for (std::size_t track = 0; track < tracks.size(); ++track)
      {
        const PoolSize plain = steady_pool(tracks[track].setting, laser, material);
        for (std::size_t size = 0; size < plain.size(); ++size)
          corrections[track][size] =
            std::clamp(simulated[track][size] / plain[size], 1 / most_ratio, most_ratio);
      }
  }

  std::vector<double>
  SourceFit::residuals(const Values &values, const std::vector<char> &left_out) const
  {
    // Errors beyond this share count with their size, and not with its square. So a track that
    // has balled, or was measured badly, does not bend the fit.
    static const double usual_error = getenv("UE") ? atof(getenv("UE")) : 0.1;

    // Each number is drawn to 0 with this weight, which decides where the tracks cannot.
    constexpr double pull = 0.01;

    // Depths scatter more than widths and lengths.
    static const PoolSize weights{1, getenv("WD") ? atof(getenv("WD")) : 0.6, 1};

    const Laser           laser = laser_of(values);
    std::vector<PoolSize> pools(tracks.size());
    parallel_for(tracks.size(), 4, [&](const std::size_t track) {
      if (left_out.empty() || left_out[track] == 0)
        pools[track] = predict(laser, track);
    });

    std::vector<double> all;
    for (const double value : values)
      all.push_back(pull * value);
    for (std::size_t track = 0; track < tracks.size(); ++track)
      for (std::size_t size = 0; size < weights.size(); ++size)
        if (const double measured = tracks[track].measured[size];
            measured > 0 && pools[track][size] > 0)
          {
            const double error = weights[size] * std::log(pools[track][size] / measured);
            all.push_back(error * std::sqrt(2 / (1 + std::hypot(1., error / usual_error))));
          }
    return all;
  }

  SourceFit::Values
  SourceFit::first_guess() const
  {
    Values best;
    double least = infinity;
    for (const double share : {-1., 0., 1.})
      for (const double ratio : {-1., 0., 1.})
        {
          Values values;
          for (const Number number : fitted)
            values.push_back(number == absorptivity ? share : (number == depth ? ratio : 0));

          const std::vector<double> errors = residuals(values, {});
          if (const double sum =
                std::inner_product(errors.begin(), errors.end(), errors.begin(), 0.);
              sum < least)
            std::tie(best, least) = std::pair(values, sum);
        }
    return best;
  }

  SourceFit::Values
  SourceFit::fit(Values start, const std::vector<char> &left_out) const
  {
    return least_squares(std::move(start),
                         [&](const Values &values) { return residuals(values, left_out); });
  }
} // namespace saiga
