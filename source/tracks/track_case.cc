#include <saiga/base/logging.h>
#include <saiga/base/output_file.h>
#include <saiga/base/ranks.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/version.h>
#include <saiga/conditions/expression.h>
#include <saiga/fusion/melt_criteria.h>
#include <saiga/simulation/process_summary.h>
#include <saiga/space/discretization.h>
#include <saiga/tracks/track_case.h>

#include <boost/range/algorithm_ext/erase.hpp>
#include <fmt/ranges.h>

#include "analytic/materials/material_checks.h"

namespace saiga
{
  namespace
  {
    /// For each size that was measured: the count, and the median and the largest relative error.
    Json
    errors_of(const std::vector<Track> &tracks, const std::vector<PoolSize> &pools)
    {
      Json all = Json::object();
      for (std::size_t size = 0; size < pool_size_names.size(); ++size)
        {
          std::vector<double> errors;
          for (std::size_t i = 0; i < pools.size(); ++i)
            if (tracks[i].measured[size] > 0)
              errors.push_back(std::abs(pools[i][size] / tracks[i].measured[size] - 1));
          std::sort(errors.begin(), errors.end());
          if (const std::size_t n = errors.size(); n > 0)
            all[pool_size_names[size]] = {{"count", n},
                                          {"median", (errors[(n - 1) / 2] + errors[n / 2]) / 2},
                                          {"largest", errors.back()}};
        }
      return all;
    }

    /// The material at the temperature with which a run of the case would start.
    Material
    material_of_plate(const Parameters &parameters)
    {
      Material material = Material::from(parameters);
      if (lacks_liquidus(parameters))
        refuse(
          parameters.place("Material/Liquidus temperature"),
          "the case gives its own material, but not the liquidus that bounds its pools. The default is that of Ti-6Al-4V, so set it.");

      for (const char *const path :
           {"Conditions/Initial temperature", "Conditions/Platform temperature"})
        if (const FunctionPointer expression = read_expression(parameters, path))
          {
            const DataFunction function(
              expression, path, nullptr, {0, std::nextafter(material.liquidus_temperature, 0.)});
            const double temperature = function.values({Vec3()}, 0)[0];
            if (function.dependence.may_vary_in_space || function.dependence.may_vary_in_time)
              logging::warn(fmt::format(
                "{} varies, and a steady track needs one. The plate has {:g} K, as at the origin at t = 0.",
                function.place,
                temperature));
            return material.on_platform(temperature);
          }
      return material;
    }

    /// That of a track whose row gives none.
    double
    usual_spot_radius(const Parameters &parameters, const Laser &laser)
    {
      const std::vector<double> radii = parameters.numbers("Scan/Spot radii");
      return radii.empty() ? laser.spot_radius : radii[0];
    }
  } // namespace

  void
  TrackCase::declare_parameters(Parameters &parameters)
  {
    parameters.declare_file(
      "Tracks/Table",
      "For 'saiga tracks' and 'saiga calibrate': a CSV file with the columns power_W, speed_m_s and spot_radius_m, and the measured width_m, depth_m and length_m where they are known.");
    parameters.declare_choice(
      "Tracks/Length at",
      "liquidus",
      {"liquidus", "solidus"},
      "The temperature that bounds a pool's length. A thermal camera usually finds the solidus.");
  }

  TrackCase::TrackCase(const Parameters &parameters)
    : parameters(parameters)
    , laser(Laser::from(parameters))
    , plate{material_of_plate(parameters),
            Discretization::from(parameters).accuracy,
            parameters.text("Tracks/Length at") == "solidus"}
    , tracks(
        read_tracks(parameters.existing_file("Tracks/Table"), usual_spot_radius(parameters, laser)))
    , directory(parameters.text("Output/Directory"))
    , layer_thickness(parameters.number("Scan/Layers/Thickness"))
    , hatch_spacing(parameters.number("Scan/Hatch/Spacing"))
  {
    for (const Track &track : tracks)
      if (track.preheat >= plate.material.liquidus_temperature)
        refuse(track.place, "the preheat of {:g} K is above the liquidus.", *track.preheat);
    if (tracks[0].setting.spot_radius == laser.spot_radius &&
        tracks.back().setting.spot_radius == laser.spot_radius)
      warn_of_paper_values(parameters, {"Laser/Spot radius"});
    // The rest of the case is for its runs.
    parameters.warn_of_unread(
      "Geometry, Scan, Conditions, Surroundings, Discretization, Solver, Analytic field, Time, Output, Checkpoint, Study, Calibration, Optimization");
  }

  FittedRange
  TrackCase::fitted_range() const
  {
    FittedRange range(laser);
    for (const Track &track : tracks)
      range.check(track.setting, 1, [&] { return track.place; });
    return range;
  }

  Json
  TrackCase::write_results(const std::vector<PoolSize> &predicted,
                           const std::vector<PoolSize> &left_out) const
  {
    std::vector given{std::pair("preheat_K", &Track::preheat),
                      std::pair("layer_thickness_m", &Track::layer_thickness),
                      std::pair("hatch_spacing_m", &Track::hatch_spacing)};
    boost::remove_erase_if(given, [&](const auto &column) {
      return std::none_of(tracks.begin(), tracks.end(), std::mem_fn(column.second));
    });
    std::string header, rows;
    for (std::size_t i = 0; i < tracks.size(); ++i)
      {
        const Track &track = tracks[i];
        const auto   add =
          [&](const std::string &heading, const std::optional<double> value, const int digits) {
            header += i == 0 ? heading + "," : "";
            rows += value ? fmt::format("{:.{}g},", *value, digits) : ",";
          };
        const auto add_pool = [&](const std::string &kind, const PoolSize &pool, const int digits) {
          for (std::size_t s = 0; s < pool.size(); ++s)
            add(kind + pool_size_names[s] + "_m",
                pool[s] > 0 || !kind.empty() ? std::optional(pool[s]) : std::nullopt,
                digits);
        };
        add("power_W", track.setting.power, 9);
        add("speed_m_s", track.setting.speed, 9);
        add("spot_radius_m", track.setting.spot_radius, 9);
        add_pool("", track.measured, 9);
        add_pool("predicted_", predicted[i], 5);
        if (!left_out.empty())
          add_pool("left_out_", left_out[i], 5);
        add("absorptivity", laser.absorptivity_at(track.setting), 5);
        add("source_depth_m", laser.depth_at(track.setting), 5);
        const auto [width, depth, length] = predicted[i];
        const double hatch                = track.hatch_spacing.value_or(hatch_spacing),
                     layer                = track.layer_thickness.value_or(layer_thickness);
        add("fuses", fusion_number(width, depth, hatch, layer) <= 1, 1);
        add("keyholes", depth > keyhole_ratio * width, 1);
        add("balls", length > balling_ratio * width, 1);
        for (const auto &[heading, member] : given)
          add(heading, track.*member, 9);
        rows.back() = header.back() = '\n';
      }
    ranks::on_first([&] { write_file(directory / "tracks.csv", header + rows); });

    Json                        summary{{"version", version()},
                 {"tracks", tracks.size()},
                 {"length_at", parameters.text("Tracks/Length at")},
                 {"layer_thickness_m", layer_thickness},
                 {"hatch_spacing_m", hatch_spacing},
                 {"keyhole_ratio", keyhole_ratio},
                 {"balling_ratio", balling_ratio},
                 {"errors", errors_of(tracks, predicted)}};
    std::vector<Laser::Setting> settings;
    settings.reserve(tracks.size());
    for (const Track &track : tracks)
      settings.push_back(track.setting);
    summary.update(describe_process(parameters, plate.material, laser, fitted_range(), settings));
    if (!left_out.empty())
      summary["left_out_errors"] = errors_of(tracks, left_out);
    return summary;
  }

  void
  tell_errors(const std::string &what, const Json &entry)
  {
    std::vector<std::string> parts;
    for (const char *const name : pool_size_names)
      if (entry.contains(name))
        parts.push_back(fmt::format("{:.1f} % in {} (at most {:.1f} %)",
                                    100 * entry[name]["median"].get<double>(),
                                    name,
                                    100 * entry[name]["largest"].get<double>()));
    if (!parts.empty())
      logging::info(fmt::format("{}, the median error is {}.", what, join(parts, ", ")));
  }
} // namespace saiga
