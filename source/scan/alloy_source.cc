// The sources of the built-in alloys. doc/validation.md says how they were fitted, and how well.

#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>
#include <saiga/scan/alloy_source.h>

#include <map>

namespace saiga
{
  namespace
  {
    /// What Trapp et al. (2017) measured in 316L, from a flat melt to a deep keyhole.
    constexpr Range measured_absorptivities{0.25, 0.8};

    /// The numbers of a calibration with the default six.
    struct Fit
    {
      Laser::Setting from, to, reference;
      double         absorptivity, depth, spot_factor, depth_by_line_energy, depth_by_spot, keyhole;
    };

    AlloySource
    fitted(const char *const tracks, const Fit &fit)
    {
      const double by_energy = fit.depth_by_line_energy, by_spot = fit.depth_by_spot;
      return {tracks,
              fit.absorptivity,
              fit.depth,
              {fit.reference,
               {by_energy, -by_energy, by_spot},
               {fit.keyhole * by_energy, -fit.keyhole * by_energy, fit.keyhole * (by_spot - 1)},
               fit.spot_factor,
               fit.from,
               fit.to,
               measured_absorptivities,
               true}};
    }
  } // namespace

  const AlloySource *
  built_in_source(const Parameters &parameters)
  {
    static const std::map<std::string, AlloySource> sources{
      {"316L",
       fitted("86 tracks on a bare plate of 316L, measured by Hofmann et al. (2026)",
              {{50, 0.3, 25e-6},
               {500, 1.5, 70e-6},
               {206.3, 0.701, 43.41e-6},
               0.6268,
               34.06e-6,
               1.310,
               1.558,
               -2.089,
               0.1380})},
      {"IN625",
       fitted(
         "6 tracks on a bare plate of IN625, measured by NIST on two machines (AM-Bench 2018-02)",
         {{137.9, 0.4, 50e-6},
          {195, 1.2, 85e-6},
          {171.3, 0.7268, 65.19e-6},
          0.4010,
          28.28e-6,
          0.6267,
          1.122,
          -4,
          0.3252})},
      {"IN718",
       fitted("7 tracks on a bare plate of IN718, measured by NIST (AM-Bench 2022-03)",
              {{245, 0.8, 24.5e-6},
               {325, 1.2, 41e-6},
               {284.2, 0.9656, 32.97e-6},
               0.7404,
               139.3e-6,
               0.6922,
               1.098,
               -1.736,
               0.3413})},
      {"Ti-6Al-4V",
       {"the absorptivity of Ti-6Al-4V without a keyhole, from Ye et al. (2019)", 0.26}},
      {"AlSi10Mg", {"the absorptivity of fine AlSi10Mg powder, from Solyaev et al. (2025)", 0.38}}};

    const std::string model = "Material/Model";
    const auto found = sources.find(parameters.is_declared(model) ? parameters.text(model) : "");
    return found == sources.end() ? nullptr : &found->second;
  }

  bool
  describes_source(const std::string &path)
  {
    return path == "Laser/Absorptivity" || path == "Laser/Depth" || path == "Laser/Shape" ||
           starts_with(path, "Laser/Scaling/");
  }

  const AlloySource *
  alloy_source(const Parameters &parameters)
  {
    for (const Parameters::Entry &entry : parameters.entries())
      if (describes_source(entry.path) && parameters.is_set(entry.path))
        return nullptr;
    return built_in_source(parameters);
  }

  void
  warn_of_default_absorptivity(const Parameters &parameters)
  {
    if (built_in_source(parameters) != alloy_source(parameters) &&
        !parameters.is_set("Laser/Absorptivity"))
      logging::warn(fmt::format(
        "Laser/Depth, Shape or Scaling is set, which turns off the source of {}. So the absorptivity is the default of {}, which is that of a deep keyhole. Set Laser/Absorptivity too.",
        parameters.text("Material/Model"),
        parameters.text("Laser/Absorptivity")));
  }
} // namespace saiga
