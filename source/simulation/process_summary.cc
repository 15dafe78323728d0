#include <saiga/analytic/materials/kirchhoff.h>
#include <saiga/scan/alloy_source.h>
#include <saiga/scan/moves.h>
#include <saiga/simulation/process_summary.h>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    /// The settings at even steps of the time that the beams are lit.
    std::vector<Laser::Setting>
    sample_settings(const Case &setup)
    {
      constexpr int n_samples = 1001;

      const auto lit_time = [&](const Move &move) {
        return move.power > 0 ? std::max(std::min(move.end, setup.end_time) - move.start, 0.) : 0;
      };
      double all = 0, so_far = 0;
      for (const Beam &beam : setup.path.beams)
        for (const Move &move : beam.moves)
          all += lit_time(move);

      std::vector<Laser::Setting> settings;
      for (const Beam &beam : setup.path.beams)
        for (const Move &move : beam.moves)
          for (so_far += lit_time(move);
               (double(settings.size()) + 0.5) * all < n_samples * so_far;)
            settings.push_back(setting_of(move, beam, setup.laser));
      return settings;
    }

    /// The one whose line energy is the median, or the laser's own if there are no @p settings.
    Laser::Setting
    typical_of(std::vector<Laser::Setting> settings, const Laser &laser)
    {
      if (settings.empty())
        return {laser.power, laser.speed, laser.spot_radius};
      sort_by(settings, [](const Laser::Setting &one) { return one.speed / one.power; });
      return settings[settings.size() / 2];
    }

    std::string
    basis_of(const Parameters &parameters, const Laser &laser)
    {
      if (const AlloySource *const source = alloy_source(parameters))
        return source->basis;
      if (!is_calibrated(laser))
        return "the case's own settings";
      const std::string stated = parameters.text("Laser/Scaling/Fitted on");
      return stated.empty() ? "the case's own tracks" : stated;
    }

    /// An end of the fitted range, or null if it is open.
    Json
    end_of_range(const Laser::Setting &end)
    {
      return end.is_zero() || end.power == infinity ? Json() :
                                                      Json{end.power, end.speed, end.spot_radius};
    }
  } // namespace

  Json
  describe_process(const Parameters           &parameters,
                   const Material             &material,
                   const Laser                &laser,
                   const FittedRange          &range,
                   std::vector<Laser::Setting> settings)
  {
    const Laser::Setting typical = typical_of(std::move(settings), laser);
    const double         boiling = material.transform ? material.transform->properties.boiling : 0;
    return {{"material", parameters.text("Material/Model")},
            {"platform_K", material.platform_temperature},
            {"solidus_K", material.solidus_temperature()},
            {"liquidus_K", material.liquidus_temperature},
            {"boiling_K", boiling > 0 ? Json(boiling) : Json()},
            {"laser",
             {{"power_W", typical.power},
              {"speed_m_s", typical.speed},
              {"spot_radius_m", typical.spot_radius},
              {"absorptivity", laser.absorptivity_at(typical)}}},
            {"source",
             {{"calibrated", is_calibrated(laser)},
              {"on", basis_of(parameters, laser)},
              {"from", end_of_range(laser.scaling.fitted_from)},
              {"to", end_of_range(laser.scaling.fitted_to)},
              {"share_outside_range", range.share_outside()}}}};
  }

  Json
  describe_process(const Case &setup)
  {
    return describe_process(setup.parameters,
                            setup.material,
                            setup.laser,
                            fitted_range_of(setup.path, setup.laser, setup.end_time),
                            sample_settings(setup));
  }
} // namespace saiga
