// The built-in alloys. doc/materials.md has the source and the range of each figure.

#include <saiga/analytic/material_model.h>

namespace saiga
{
  namespace
  {
    /// The property c0 + c1 T + c2 T², for T in K.
    struct Fit
    {
      double c0, c1 = 0, c2 = 0;

      double
      operator()(const double temperature) const
      {
        return c0 + temperature * (c1 + temperature * c2);
      }
    };

    /// The fits that hold between two temperatures, or the values at one. Properties are linear
    /// from one phase's end to the next one's start.
    struct Phase
    {
      double from, to;
      Fit    conductivity, specific_heat;
    };

    struct Alloy
    {
      double density, latent_heat;

      /// The last is the liquid, up to where it boils. The one before ends at the solidus.
      std::vector<Phase> phases;
    };

    /// In K. The fits of the solids are taken down to here, and are constant below.
    constexpr double cold = 250;

    const Alloy ti_6al_4v{4430,
                          286e3,
                          {{cold, 1267.5, {1.25, 0.015}, {483.04, 0.215}},
                           {1268.5, 1877, {3.15, 0.012}, {412.7, 0.18}},
                           {1923, 3560, {-12.752, 0.024}, {831}}}};

    const Alloy steel_316l{
      7955,
      268e3,
      {{cold, 1670, {9.248, 0.01571}, {458.98, 0.1328}}, {1730, 3090, {12.41, 0.003279}, {770.4}}}};

    const Alloy inconel_625{
      8440,
      290e3,
      {{cold, 1563, {4.5847, 0.0163}, {338.39, 0.2441}}, {1623, 3000, {30.078}, {709.25}}}};

    /// Its fits hold only to 800 K. From there to the solidus, their source has a table.
    const Alloy inconel_718{8170,
                            196e3,
                            {{cold, 800, {5.291, 0.0152, 1.382e-6}, {362, 0.2118}},
                             {1100, 1100, {22.72}, {635}},
                             {1400, 1400, {25.32}, {634}},
                             {1533, 1533, {26.42}, {634}},
                             {1609, 3000, {30}, {775}}}};

    /// Its source gives no boiling point, so the liquid's fit ends at that of aluminium.
    const Alloy alsi10mg{
      2670,
      390e3,
      {{cold, 850, {78, 0.108}, {780, 0.4}}, {870, 2743, {66.6, 0.026}, {1150}}}};

    template <const Alloy &data>
    class BuiltInAlloy : public MaterialModel
    {
    public:
      static void
      declare_parameters(Parameters & /*parameters*/)
      {}

      explicit BuiltInAlloy(const Parameters &parameters)
      {
        alloy.latent_heat =
          parameters.optional_number("Material/Latent heat").value_or(data.latent_heat);
      }

      MaterialProperties
      properties() const override
      {
        // So many straight pieces follow a curved fit to 2e-4.
        constexpr int pieces_of_curve = 16;

        MaterialProperties found{{},
                                 alloy.density,
                                 alloy.latent_heat,
                                 alloy.phases.end()[-2].to,
                                 alloy.phases.back().from,
                                 alloy.phases.back().to};
        for (const auto &[from, to, conductivity, specific_heat] : alloy.phases)
          for (int i = 0, n = conductivity.c2 != 0 ? pieces_of_curve : 1; i <= n; ++i)
            {
              const double temperature = from + (to - from) * i / n;
              if (i == 0 || to > from)
                found.rows.push_back(
                  {temperature, conductivity(temperature), specific_heat(temperature)});
            }
        return found;
      }

    protected:
      Alloy alloy = data;
    };

    class Inconel718 : public BuiltInAlloy<inconel_718>
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_flag(
          "Material/IN718/Extrapolate",
          false,
          "Whether to use the solid's fits above 800 K too, instead of the measured values. That makes it conduct up to 21 % too well.");
      }

      explicit Inconel718(const Parameters &parameters)
        : BuiltInAlloy(parameters)
      {
        if (parameters.flag("Material/IN718/Extrapolate"))
          {
            alloy.phases[0].to = alloy.phases.end()[-2].to;
            alloy.phases       = {alloy.phases.front(), alloy.phases.back()};
          }
      }
    };

    using Models = Registry<MaterialModel>;

    const bool registered = Models::add<BuiltInAlloy<ti_6al_4v>>("Ti-6Al-4V") &&
                            Models::add<BuiltInAlloy<steel_316l>>("316L") &&
                            Models::add<BuiltInAlloy<inconel_625>>("IN625") &&
                            Models::add<Inconel718>("IN718") &&
                            Models::add<BuiltInAlloy<alsi10mg>>("AlSi10Mg");
  } // namespace
} // namespace saiga
