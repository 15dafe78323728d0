#include <saiga/base/logging.h>
#include <saiga/optimization/goal.h>
#include <saiga/scan/moves.h>
#include <saiga/tracks/plate.h>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    const std::string target_name = "Optimization/Target depth",
                      range_name  = "Optimization/Power range",
                      limit_name  = "Optimization/Highest interlayer temperature";

    /// The default range, in multiples of the usual power.
    constexpr Range default_range{0.1, 1.5};

    /// As a share of the most power. At no power at all a vector would fall apart into two.
    constexpr double least_share = 1e-3;

    /// The settings of a path, each with the time for which it is used.
    using Settings = std::vector<std::pair<Laser::Setting, double>>;

    /// A row of exposures that overlap acts like a beam that moves from one to the next. Another
    /// that stands counts as if it had `Laser/Speed`.
    Settings
    settings_of(const Case &setup)
    {
      constexpr double overlap_in_radii = 4;
      Settings         settings;
      for (const Beam &beam : setup.path.beams)
        for (std::size_t m = 0; m < beam.moves.size(); ++m)
          if (const Move &move = beam.moves[m]; move.power > 0 && move.start < setup.end_time)
            {
              Laser::Setting setting  = setting_of(move, beam, setup.laser);
              const double   duration = move.end - move.start,
                           way        = m + 1 < beam.moves.size() ?
                                          norm(beam.moves[m + 1].from - move.from) :
                                          0;
              if (setting.speed == 0)
                setting.speed = way > 0 && way < overlap_in_radii * setting.spot_radius ?
                                  way / duration :
                                  setup.laser.speed;
              settings.emplace_back(setting, duration);
            }
      if (settings.empty())
        refuse(setup.parameters.place("Scan/Model"),
               "the laser is never lit before the end time, so there is nothing to optimize.");
      return settings;
    }

    /// The one of the @p settings below which their @p key lies for a @p share of the time.
    template <typename Key>
    Laser::Setting
    quantile(Settings &settings, const double share, const Key &key)
    {
      sort_by(settings, [&](const auto &timed) { return key(timed.first); });
      double total = 0, passed = 0;
      for (const auto &[setting, duration] : settings)
        total += duration;
      for (const auto &[setting, duration] : settings)
        if ((passed += duration) >= share * total)
          return setting;
      return settings.back().first;
    }

    Range
    read_range(const Parameters &parameters, const double usual)
    {
      if (parameters.numbers(range_name).empty())
        return {default_range.least * usual, default_range.most * usual};
      const std::vector<double> given = parameters.numbers(range_name, 2);
      if (given[0] >= given[1])
        refuse(parameters.place(range_name),
               "{:g} W is not below {:g} W. Give the least power, and then the most.",
               given[0],
               given[1]);
      return {std::max(given[0], least_share * given[1]), given[1]};
    }

    /// The @p tracks are the usual, the weakest and the strongest one, which have those @p pools.
    void
    require_reachable(const double                 target,
                      const std::vector<Track>    &tracks,
                      const std::vector<PoolSize> &pools,
                      const std::string           &place)
    {
      // A lone track's depth is known to the first share. Neighbouring tracks only deepen a pool,
      // and in a hatch by more than the second, so a target that is so little too deep is tried.
      constexpr double slack = 0.005, gain_of_hatch = 0.1;

      const auto in_words = [&](const std::size_t t) {
        const Laser::Setting &own = tracks[t].setting;
        return fmt::format(
          "{:.3g} µm, at {:g} W and {:.3g} m/s", 1e6 * pools[t][1], own.power, own.speed);
      };
      const double least = pools[1][1], most = pools[2][1];
      if (target < (1 - slack) * least || target > (1 + gain_of_hatch) * most)
        refuse(
          place,
          "no power in the range gives a depth of {:.3g} µm. A lone track reaches from {}, to {}. Choose a target between those, or widen {}.",
          1e6 * target,
          in_words(1),
          in_words(2),
          range_name);
      if (target > (1 + slack) * most)
        logging::warn(fmt::format(
          "{}: a lone track reaches only {}. The target of {:.3g} µm can be met only where earlier heat helps.",
          place,
          in_words(2),
          1e6 * target));
    }
  } // namespace

  void
  Goal::declare_parameters(Parameters &parameters)
  {
    parameters.declare_number(
      target_name,
      0,
      "m",
      {0, 0.01},
      "The depth that 'saiga optimize' gives the melt pool. With 0, that of a lone steady track at the path's usual power and speed.");
    parameters.declare_numbers(
      range_name,
      "",
      "W",
      {0, 1e6},
      "The least and the most power. By default, 0.1 and 1.5 times the path's usual one.");
    parameters.declare_choice("Optimization/One power for each",
                              "piece",
                              {"piece", "vector"},
                              "Whether the machine can change the power within a vector.");
    parameters.declare_number(
      "Optimization/Piece length",
      0,
      "m",
      {0, 1},
      "The length of path that has one power. With 0, about that over which the pool can follow a change.");
    parameters.declare_number(
      limit_name,
      0,
      "K",
      {0, 1e5},
      "Each pause is lengthened until no point of the top is hotter than this. With 0, the pauses stay.");
  }

  Goal::Goal(const Case &setup)
    : cuts_vectors(setup.parameters.text("Optimization/One power for each") == "piece")
    , piece_length(cuts_vectors ? setup.parameters.number("Optimization/Piece length") : 0)
    , interlayer_limit(setup.n_layers() > 1 ? setup.parameters.number(limit_name) : 0)
  {
    // So rare a speed does not decide whether the target can be reached.
    constexpr double  rare_share = 0.1;
    const Parameters &parameters = setup.parameters;
    if (!setup.forcing.has_even_platform())
      refuse(
        "Conditions",
        "optimizing needs one temperature on the whole bottom, and none on the walls, as windows do.");
    if (interlayer_limit == 0)
      interlayer_limit = infinity;
    else if (interlayer_limit <= setup.material.platform_temperature)
      refuse(
        parameters.place(limit_name),
        "no pause cools the part to {:g} K, since the platform has {:g} K. Check the unit (°C for K?).",
        interlayer_limit,
        setup.material.platform_temperature);

    Settings settings = settings_of(setup);
    usual  = quantile(settings, 0.5, [](const Laser::Setting &s) { return s.power / s.speed; });
    powers = read_range(parameters, usual.power);

    const auto speed = [](const Laser::Setting &s) {
      return s.speed;
    };
    std::vector<Track> tracks{{usual},
                              {quantile(settings, 1 - rare_share, speed)},
                              {quantile(settings, rare_share, speed)}};
    tracks[1].setting.power = powers.least;
    tracks[2].setting.power = powers.most;
    const std::vector<PoolSize> pools =
      Plate{setup.material, setup.discretization.accuracy}.pools(tracks, setup.laser);

    const double given = parameters.number(target_name);
    lone_depth         = pools[0][1];
    depth              = given > 0 ? given : lone_depth;
    if (depth == 0)
      refuse(
        parameters.place(target_name),
        "a lone track at {:g} W and {:.3g} m/s melts nothing, so there is no default. Give a depth, and a range of powers that reach it.",
        usual.power,
        usual.speed);
    require_reachable(depth, tracks, pools, parameters.place(given > 0 ? target_name : range_name));
  }
} // namespace saiga
