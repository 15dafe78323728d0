#include <saiga/scan/alloy_source.h>
#include <saiga/scan/beam_shape.h>
#include <saiga/scan/laser.h>

namespace saiga
{
  namespace
  {
    /// As multiples of the spot radius. The scales of a run follow a pulse's smallest size, and its
    /// cost grows with the ratio.
    constexpr double least_depth = 0.05, most_depth = 40;

    /// Beyond this factor from the reference, a power law levels off. So a beam that stands still
    /// has a depth too.
    constexpr double widest_ratio = 10;

    const std::string scaling_section = "Laser/Scaling/";

    double
    power_law(const Laser::Setting &setting,
              const Laser::Setting &reference,
              const Laser::Setting &exponents)
    {
      double factor = 1;
      for (const auto member : Laser::Setting::members)
        if (exponents.*member != 0)
          factor *= std::pow(
            std::clamp(setting.*member / reference.*member, 1 / widest_ratio, widest_ratio),
            exponents.*member);
      return factor;
    }

    Laser::Scaling
    read_scaling(const Parameters &parameters)
    {
      const auto setting_at = [&](const char *const name) {
        const std::vector<double> numbers = parameters.numbers(scaling_section + name, 3);
        return Laser::Setting{numbers[0], numbers[1], numbers[2]};
      };
      Laser::Scaling scaling;
      scaling.spot_factor            = parameters.number(scaling_section + "Spot factor");
      scaling.depth_exponents        = setting_at("Depth exponents");
      scaling.absorptivity_exponents = setting_at("Absorptivity exponents");
      if (!parameters.numbers(scaling_section + "Reference").empty())
        scaling.reference = setting_at("Reference");
      else if (!scaling.depth_exponents.is_zero() || !scaling.absorptivity_exponents.is_zero())
        refuse(
          parameters.place(scaling_section + (scaling.depth_exponents.is_zero() ?
                                                "Absorptivity exponents" :
                                                "Depth exponents")),
          "exponents need Laser/Scaling/Reference: the power, speed and spot radius at which Laser/Depth and Laser/Absorptivity hold.");

      if (!parameters.numbers(scaling_section + "Fitted from").empty())
        scaling.fitted_from = setting_at("Fitted from");
      if (!parameters.numbers(scaling_section + "Fitted to").empty())
        scaling.fitted_to = setting_at("Fitted to");
      parameters.text(scaling_section + "Fitted on"); // the summary quotes it
      scaling.limits_depth = parameters.flag(scaling_section + "Limit depth");

      const std::string         range = scaling_section + "Absorptivity range";
      const std::vector<double> ends  = parameters.numbers(range, 2);
      if (ends[0] > ends[1])
        refuse(parameters.place(range), "give the smaller absorptivity first.");
      scaling.absorptivities = {ends[0], ends[1]};
      return scaling;
    }

    void
    declare_scaling(Parameters &parameters)
    {
      const auto declare_setting = [&](const std::string &name, const std::string &meaning) {
        parameters.declare_numbers(scaling_section + name, "", "W, m/s, m", {1e-12, 1e6}, meaning);
      };
      const auto declare_exponents = [&](const std::string &name, const std::string &meaning) {
        parameters.declare_numbers(scaling_section + name, "0, 0, 0", "", {-5, 5}, meaning);
      };
      declare_setting(
        "Reference",
        "The power, the speed and the spot radius at which Laser/Depth and Laser/Absorptivity hold.");
      declare_exponents(
        "Depth exponents",
        "The depth of a move goes with these powers of its power, its speed and its spot radius.");
      declare_exponents("Absorptivity exponents", "The same for the absorptivity.");
      parameters.declare_numbers(scaling_section + "Absorptivity range",
                                 "0, 1",
                                 "",
                                 {0, 1},
                                 "The least and the greatest absorptivity of any move.");
      parameters.declare_number(
        scaling_section + "Spot factor",
        1,
        "",
        {0.25, 4},
        "The beam acts as if its spot radius were this many times as large. Flow in the melt spreads the heat in that way.");
      declare_setting(
        "Fitted from",
        "The least power, speed and spot radius that 'saiga calibrate' has seen. A run below them warns.");
      declare_setting("Fitted to", "The greatest. A run above them warns.");
      parameters.declare({scaling_section + "Fitted on",
                          Parameters::Kind::text,
                          "",
                          "",
                          "Which tracks it has seen, in the words that results quote."});
      parameters.declare_flag(
        scaling_section + "Limit depth",
        false,
        "Whether, outside the fitted range, the depth is at most that at the range's edge times the ratio of power / (speed · spot radius).");
    }
  } // namespace

  double
  Laser::absorptivity_at(const Setting &setting) const
  {
    return std::clamp(absorptivity *
                        power_law(setting, scaling.reference, scaling.absorptivity_exponents),
                      scaling.absorptivities.least,
                      scaling.absorptivities.most);
  }

  double
  Laser::depth_at(const Setting &setting) const
  {
    const auto by_law = [&](const Setting &at) {
      return (depth > 0 ? depth : at.spot_radius) *
             power_law(at, scaling.reference, scaling.depth_exponents);
    };
    double  found      = by_law(setting);
    Setting edge       = setting;
    bool    is_outside = false;
    for (const auto member : Setting::members)
      {
        edge.*member = std::min(std::max(setting.*member, scaling.fitted_from.*member),
                                scaling.fitted_to.*member);
        is_outside   = is_outside || edge.*member != setting.*member;
      }
    if (scaling.limits_depth && is_outside)
      found = std::min(found, by_law(edge) * power_law(setting, edge, {1, -1, -1}));
    return std::clamp(found, least_depth * setting.spot_radius, most_depth * setting.spot_radius);
  }

  void
  Laser::declare_parameters(Parameters &parameters)
  {
    parameters.declare_number(
      "Laser/Power", 82.5, "W", {0, 1e6}, "The power. A scan file's own powers win.");
    parameters.declare_number("Laser/Speed",
                              0.5,
                              "m/s",
                              {1e-6, most_speed},
                              "The speed while lit. A scan file's own speeds win.");
    parameters.declare_number(
      "Laser/Absorptivity",
      0.77,
      "",
      {0, 1},
      "The share of the power that is absorbed. A built-in alloy brings its own source instead, unless this, Depth, Shape or anything in Scaling is set.");
    parameters.declare_number("Laser/Spot radius",
                              20e-6,
                              "m",
                              {1e-7, 0.01},
                              "The radius at which the intensity has fallen to 1/e².");
    parameters.declare_number(
      "Laser/Depth",
      0,
      "m",
      {0, 0.1},
      fmt::format(
        "Where a pulse has fallen to 1/e² below the top: from {} to {} spot radii. With 0, the spot radius.",
        least_depth,
        most_depth));
    parameters.declare_number(
      "Laser/Pulse interval",
      0,
      "s",
      {0, 10},
      "With 0, the beam is continuous. Else it fires pulses this far apart, as in the paper: 1e-10 s at the least. The one pulse of Scan/Model = pulse has the energy of this time, or with 0 of 1e-5 s.");
    parameters.declare_choice(
      "Laser/Shape", "gaussian", Registry<BeamShape>::names(), "The intensity across the beam.");
    Registry<BeamShape>::declare_parameters(parameters);
    declare_scaling(parameters);
    for (const Parameters::Entry &entry : parameters.entries())
      if (describes_source(entry.path))
        parameters.mark_as_override(entry.path);
  }

  Laser
  Laser::from(const Parameters &parameters)
  {
    constexpr double usual_interval = 1e-5;

    const double interval = parameters.number("Laser/Pulse interval");
    if (interval > 0 && interval < least_pulse_interval)
      refuse(parameters.place("Laser/Pulse interval"),
             "{:g} s is below the limit of {:g} s. For a continuous beam, set it to 0.",
             interval,
             least_pulse_interval);
    Laser laser{parameters.number("Laser/Power"),
                parameters.number("Laser/Speed"),
                parameters.number("Laser/Absorptivity"),
                parameters.number("Laser/Spot radius"),
                interval > 0 ? interval : usual_interval,
                parameters.number("Laser/Depth"),
                Registry<BeamShape>::make(parameters.text("Laser/Shape"), parameters),
                read_scaling(parameters),
                interval == 0};
    if (const AlloySource *const source = alloy_source(parameters))
      std::tie(laser.absorptivity, laser.depth, laser.scaling) =
        std::tie(source->absorptivity, source->depth, source->scaling);

    // A depth that scales is given for the reference, and may be anything for this spot.
    if (const double ratio = laser.depth / laser.spot_radius;
        laser.depth > 0 && laser.scaling.reference.is_zero() &&
        (ratio < (1 - 1e-9) * least_depth || ratio > (1 + 1e-9) * most_depth))
      refuse(parameters.place("Laser/Depth"),
             "the depth is {:.3g} spot radii, but must be from {} to {}. Both are in m.",
             ratio,
             least_depth,
             most_depth);
    return laser;
  }
} // namespace saiga
