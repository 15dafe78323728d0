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
    least_squares(std::vector<double> x, Residuals residuals)
    {
      // The residuals have about six digits, whose root is the step of the differences. A first
      // step changes the numbers by about 1.
      constexpr double noise = 1e-6, tolerance = 1e-5, first_step = 1;
      constexpr int    most_calls = 400, scale_as_given = 2;

      // MINPACK's differences and first step go with the size of x, so x counts from afar.
      constexpr double shift = 10;

      const auto evaluate = [](void *data, int, const int n, const double *at, double *to, int) {
        std::vector<double> values(at, at + n);
        for (double &value : values)
          value -= shift;
        for (const double residual : (*static_cast<Residuals *>(data))(values))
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
            &residuals,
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

    /// What the logarithmic @p error of a @p size of the pool counts for, in a table of so many
    /// tracks.
    double
    residual_of(const double error, const std::size_t size, const std::size_t n_tracks)
    {
      // A few tracks are all trusted, and errors beyond the usual one count with their fourth
      // power. That keeps the worst small.
      constexpr std::size_t few   = 12;
      constexpr double      usual = 0.05;
      if (n_tracks < few)
        return error * std::hypot(1., error / usual);

      // Among many, some have balled or were measured badly. Errors beyond the scatter count only
      // with their size, so that those do not bend the fit. Depths scatter most.
      constexpr PoolSize scatter{0.1, 0.17, 0.1};
      const double       scaled = error / scatter[size];
      return scatter[0] * scaled * std::sqrt(2 / (1 + std::hypot(1., scaled)));
    }
  } // namespace

  const std::array<std::string, SourceFit::n_numbers> SourceFit::names{"absorptivity",
                                                                       "depth",
                                                                       "spot factor",
                                                                       "depth by power",
                                                                       "depth by speed",
                                                                       "depth by spot",
                                                                       "absorptivity by power",
                                                                       "absorptivity by speed",
                                                                       "absorptivity by spot",
                                                                       "depth by line energy",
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
    // A setting varies if its ends differ by this factor. Each number needs so many measurements.
    constexpr double least_range = 1.1, measurements_per_number = 1.5;

    const auto varies = [&](const auto &quantity) {
      Range range{infinity, 0};
      for (const Track &track : tracks)
        if (count_measurements({track}) > 0)
          range = {std::min(range.least, quantity(track.setting)),
                   std::max(range.most, quantity(track.setting))};
      return range.most > least_range * range.least;
    };
    const bool by_energy = varies([](const Laser::Setting &s) { return s.power / s.speed; }),
               by_spot   = varies([](const Laser::Setting &s) { return s.spot_radius; });

    // The first gain most. Widths alone say nothing of the depth.
    const bool has_depths = std::any_of(
      tracks.begin(), tracks.end(), [](const Track &track) { return track.measured[1] > 0; });
    const std::size_t count = count_measurements(tracks),
                      most  = std::max(std::min<std::size_t>(count, 2),
                                      std::size_t(double(count) / measurements_per_number));
    std::vector<Number> numbers;
    for (const auto &[number, is_told] : {std::pair(absorptivity, true),
                                          std::pair(depth, has_depths),
                                          std::pair(spot_factor, true),
                                          std::pair(depth_by_line_energy, has_depths && by_energy),
                                          std::pair(depth_by_spot, has_depths && by_spot),
                                          std::pair(keyhole, has_depths && (by_energy || by_spot))})
      if (is_told && numbers.size() < most)
        numbers.push_back(number);
    return numbers;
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
    // The mean is geometric.
    Laser::Setting least = tracks[0].setting, most = least, mean{1, 1, 1};
    for (const Track &track : tracks)
      for (const auto member : Laser::Setting::members)
        {
          least.*member = std::min(least.*member, track.setting.*member);
          most.*member  = std::max(most.*member, track.setting.*member);
          mean.*member *= std::pow(track.setting.*member, 1. / double(tracks.size()));
        }

    Laser::Scaling &scaling = given.scaling;
    given.absorptivity      = laser.absorptivity_at(mean);
    given.depth             = laser.depth_at(mean);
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
            case depth_by_line_energy:
              scaling.depth_exponents.power = exponent;
              scaling.depth_exponents.speed = -exponent;
              break;
            case keyhole:
              coupling = std::clamp(exponent, -1., 1.);
              break;
            default:
              Laser::Setting &exponents = fitted[i] < absorptivity_by_power ?
                                            scaling.depth_exponents :
                                            scaling.absorptivity_exponents;
              exponents.*Laser::Setting::members[(fitted[i] - depth_by_power) % 3] = exponent;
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
    PoolSize pool = steady_pool(tracks[track].setting, laser, tracks[track].preheated(material));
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
        const PoolSize plain =
          steady_pool(tracks[track].setting, laser, tracks[track].preheated(material));
        for (std::size_t size = 0; size < plain.size(); ++size)
          corrections[track][size] =
            std::clamp(simulated[track][size] / plain[size], 1 / most_ratio, most_ratio);
      }
  }

  std::vector<double>
  SourceFit::residuals(const Values &values, const std::vector<char> &left_out) const
  {
    // Each number is drawn to 0 with this weight, which decides where the tracks cannot.
    constexpr double pull = 0.01;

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
      for (std::size_t size = 0; size < pool_size_names.size(); ++size)
        if (const double measured = tracks[track].measured[size];
            measured > 0 && pools[track][size] > 0)
          all.push_back(residual_of(std::log(pools[track][size] / measured), size, tracks.size()));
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
            values.push_back(number == absorptivity ?
                               share :
                               (number == depth ? ratio : (number == depth_by_spot ? 1 : 0)));

          if (const double sum = misfit(values); sum < least)
            std::tie(best, least) = std::pair(values, sum);
        }
    return best;
  }

  SourceFit::Values
  SourceFit::fit(Values start, const std::size_t count, const std::vector<char> &left_out) const
  {
    const auto completed = [&](const Values &first) {
      std::copy(first.begin(), first.end(), start.begin());
      return start;
    };
    return completed(
      least_squares(Values(start.begin(), start.begin() + std::ptrdiff_t(count)),
                    [&](const Values &first) { return residuals(completed(first), left_out); }));
  }

  SourceFit::Values
  SourceFit::fit_exponents(const Values &start) const
  {
    // A depth that is small beside the pool has next to no effect, so the misfit has several
    // valleys.
    constexpr double trial_exponent = 1.5;

    std::vector<Values> found;
    for (const double exponent : {0., trial_exponent, -trial_exponent})
      {
        Values values = start;
        for (std::size_t i = 0; i < fitted.size(); ++i)
          if (fitted[i] == depth_by_line_energy || fitted[i] == depth_by_power ||
              fitted[i] == depth_by_speed)
            values[i] = fitted[i] == depth_by_speed ? -exponent : exponent;
        found.push_back(fit(values, values.size()));
      }
    return *std::min_element(found.begin(), found.end(), [&](const Values &a, const Values &b) {
      return misfit(a) < misfit(b);
    });
  }

  double
  SourceFit::misfit(const Values &values) const
  {
    const std::vector<double> errors = residuals(values, {});
    return std::inner_product(errors.begin(), errors.end(), errors.begin(), 0.);
  }
} // namespace saiga
