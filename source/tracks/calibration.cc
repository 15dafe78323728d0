#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>
#include <saiga/scan/alloy_source.h>
#include <saiga/tracks/calibration.h>

#include <fmt/ranges.h>

#include <map>

namespace saiga
{
  namespace
  {
    const std::string fitted_name = "Calibration/Fitted";

    std::vector<SourceFit::Number>
    read_numbers(const Parameters &parameters, const std::vector<Track> &tracks)
    {
      const std::string list = parameters.text(fitted_name);
      if (list.empty())
        return SourceFit::sensible_numbers(tracks);

      std::vector<SourceFit::Number> numbers;
      for (const std::string_view word : split(list, ','))
        {
          const auto &names  = SourceFit::names;
          const auto  number = SourceFit::Number(
            std::find(names.begin(), names.end(), fold(trim(word))) - names.begin());
          if (number == SourceFit::n_numbers ||
              std::count(numbers.begin(), numbers.end(), number) > 0)
            refuse(parameters.place(fitted_name),
                   "{} is unknown, or there twice. Choose among {}.",
                   quote(trim(word)),
                   fmt::join(names, ", "));
          numbers.push_back(number);
        }
      if (numbers.size() > SourceFit::most_fitted)
        refuse(parameters.place(fitted_name),
               "these are {} numbers, and the limit is {}.",
               numbers.size(),
               SourceFit::most_fitted);
      std::sort(numbers.begin(), numbers.end());
      return numbers;
    }

    /// The root mean square of the difference between the @p simulated pools of a @p laser and the
    /// model's, as a share of the sizes that were measured.
    double
    disagreement(const SourceFit &fit, const Laser &laser, const std::vector<PoolSize> &simulated)
    {
      double squares = 0;
      for (std::size_t i = 0; i < simulated.size(); ++i)
        {
          const PoolSize modelled = fit.predict(laser, i), measured = fit.tracks[i].measured;
          for (std::size_t size = 0; size < measured.size(); ++size)
            if (measured[size] > 0)
              squares += std::pow((simulated[i][size] - modelled[size]) / measured[size], 2);
        }
      return std::sqrt(squares / double(SourceFit::count_measurements(fit.tracks)));
    }

    /// Each fit leaves out a share of the tracks, and predicts those.
    std::vector<PoolSize>
    cross_validate(const SourceFit &fit, const SourceFit::Values &start)
    {
      constexpr std::size_t most_folds = 8;

      // Repeats of one setting are left out together, or each would give the other away.
      const std::vector<Track>                    &tracks = fit.tracks;
      std::map<std::array<double, 3>, std::size_t> settings;
      std::vector<std::size_t>                     groups(tracks.size());
      for (std::size_t i = 0; i < tracks.size(); ++i)
        {
          const auto [power, speed, radius] = tracks[i].setting;
          groups[i] = settings.try_emplace({power, speed, radius}, settings.size()).first->second;
        }
      if (settings.size() < 2)
        return {};

      std::vector<PoolSize> left_out(tracks.size());
      const std::size_t     n_folds = std::min(settings.size(), most_folds);
      for (std::size_t fold = 0; fold < n_folds; ++fold)
        {
          std::vector<char> is_out(tracks.size());
          for (std::size_t i = 0; i < tracks.size(); ++i)
            is_out[i] = char(groups[i] % n_folds == fold);

          const Laser other = fit.laser_of(fit.fit(start, start.size(), is_out));
          for (std::size_t i = 0; i < tracks.size(); ++i)
            if (is_out[i] != 0)
              left_out[i] = fit.predict(other, i);
        }
      return left_out;
    }
  } // namespace

  void
  Calibration::declare_parameters(Parameters &parameters)
  {
    parameters.declare(
      {fitted_name,
       Parameters::Kind::text,
       "",
       "",
       fmt::format(
         "What 'saiga calibrate' fits: up to {} of {}. By default, as many as the tracks can tell apart.",
         SourceFit::most_fitted,
         fmt::join(SourceFit::names, ", "))});
  }

  Calibration::Calibration(const TrackCase &setup)
    : fitted(read_numbers(setup.parameters, setup.tracks))
    , setup(setup)
  {
    const std::size_t count = SourceFit::count_measurements(setup.tracks);
    if (count == 0)
      refuse(setup.parameters.text("Tracks/Table"),
             "no track has a measured width, depth or length. Add a column such as width_um.");
    if (count < fitted.size())
      refuse(setup.parameters.place(fitted_name),
             "{} numbers cannot be fitted to {} measurements.",
             fitted.size(),
             count);
  }

  void
  Calibration::run()
  {
    // The rounds end once the model foretells the simulation to this share, in the root mean
    // square. That is far below what measurements scatter. Three to five rounds are usual.
    constexpr double agreement   = 0.01;
    constexpr int    most_rounds = 8;

    // Until they agree to this share, the exponents are left alone. They would try to make up for
    // the model's own error.
    constexpr double rough_agreement = 0.04;

    const std::size_t n_plain =
      std::count_if(fitted.begin(), fitted.end(), [](const SourceFit::Number number) {
        return number <= SourceFit::spot_factor;
      });

    // A calibration replaces an alloy's source. Only its absorptivity stays, if that is not fitted.
    Laser given = setup.laser;
    if (alloy_source(setup.parameters) != nullptr)
      {
        given.depth   = 0;
        given.scaling = {};
      }

    SourceFit         fit(setup.tracks, given, setup.plate.material, fitted);
    SourceFit::Values values = fit.first_guess(), best = values;
    double            least_misfit = infinity;
    std::size_t       count = n_plain > 0 ? n_plain : fitted.size(), last_count = count;
    for (bool is_done = false; !is_done && n_rounds < most_rounds;)
      {
        values = std::exchange(last_count, count) == count ? fit.fit(values, count) :
                                                             fit.fit_exponents(values);
        const Laser                 tried = fit.laser_of(values);
        const std::vector<PoolSize> pools = setup.plate.pools(setup.tracks, tried);

        const double difference = disagreement(fit, tried, pools);
        is_done                 = count == fitted.size() && difference <= agreement;
        if (difference <= rough_agreement || 2 * (n_rounds + 1) >= most_rounds)
          count = fitted.size();
        logging::info(
          fmt::format("Round {}: the simulation differs from the fitted model by {:.1f} %.",
                      ++n_rounds,
                      100 * difference));

        // With its corrections, the model's misfit here is that of the simulation.
        fit.correct(tried, pools);
        if (const double misfit = fit.misfit(values); misfit < least_misfit)
          std::tie(least_misfit, best, laser, simulated) = std::tie(misfit, values, tried, pools);
      }
    fit.correct(laser, simulated);
    left_out = cross_validate(fit, best);
  }

  void
  store_calibration(const Laser &laser, Parameters &parameters)
  {
    const auto set = [&](const std::string &name, const std::vector<double> &values) {
      parameters.set(
        "Laser/" + name, fmt::format("{:.9g}", fmt::join(values, ", ")), "the calibration");
    };
    set("Absorptivity", {laser.absorptivity});
    set("Depth", {laser.depth});
    set("Scaling/Spot factor", {laser.scaling.spot_factor});

    const Laser::Scaling &scaling = laser.scaling;
    for (const auto &[name, setting] :
         {std::pair("Reference", scaling.reference),
          std::pair("Depth exponents", scaling.depth_exponents),
          std::pair("Absorptivity exponents", scaling.absorptivity_exponents),
          std::pair("Fitted from", scaling.fitted_from),
          std::pair("Fitted to", scaling.fitted_to)})
      set(std::string("Scaling/") + name, {setting.power, setting.speed, setting.spot_radius});
  }
} // namespace saiga
