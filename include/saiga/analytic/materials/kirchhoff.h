#pragma once

#include <saiga/analytic/material_model.h>

namespace saiga
{
  /// Turns heat conduction with properties that vary into the linear problem and one more load.
  ///
  /// Let w = ∫ k dT / k₀ be the Kirchhoff rise above a reference temperature, and H the enthalpy
  /// for each volume above it. With H = ρc₀ (w + N(w)), the heat equation becomes
  ///
  ///     ∂w/∂t = α₀ Δw + q / ρc₀ - ∂N(w)/∂t,
  ///
  /// and an adiabatic wall still has ∂w/∂n = 0. k₀ and c₀ are the means from the reference to the
  /// liquidus, the latter with the latent heat. So at both of those, w is the rise in temperature
  /// and the excess N is zero. All rises are in K.
  class KirchhoffTransform
  {
  public:
    /// The @p reference temperature is below the liquidus.
    KirchhoffTransform(MaterialProperties properties, double reference);

    /// w at a @p temperature.
    double
    rise(double temperature) const;

    /// The temperature at a Kirchhoff @p rise.
    double
    temperature(const double rise) const
    {
      return temperature_at(&Knot::rise, rise);
    }

    /// The temperature at an @p enthalpy, which is H / ρc₀.
    double
    temperature_of_enthalpy(const double enthalpy) const
    {
      return temperature_at(&Knot::enthalpy, enthalpy);
    }

    /// dT/dw at a @p temperature.
    double
    slope(const double temperature) const
    {
      return mean_conductivity / properties.at(temperature).conductivity;
    }

    /// H / ρc₀ at a @p temperature.
    double
    enthalpy(double temperature) const;

    /// N at a Kirchhoff @p rise.
    double
    excess(const double rise) const
    {
      return enthalpy(temperature(rise)) - rise;
    }

    /// The least and the greatest w between which the temperature and N are no straight lines.
    std::pair<double, double>
    curved_range() const
    {
      return {knots.front().rise, knots.back().rise};
    }

    /// The temperature at which melting begins. A table may hold latent heat in its specific heat,
    /// so that is where the enthalpy starts its steep rise to the liquidus, if that is lower than
    /// the solidus of the properties.
    double
    solidus() const;

    /// The properties, with the latent heat spread over at least a @p range below the liquidus.
    MaterialProperties
    with_melting_range(double range) const;

    const MaterialProperties properties;

    /// k₀ and c₀.
    double mean_conductivity = 1, mean_specific_heat = 1;

  private:
    /// A temperature at which a property has a kink. Up to the next, w and H / ρc₀ are parabolas.
    struct Knot
    {
      double temperature, rise, enthalpy;
    };

    /// The last knot whose @p member is not above a @p value, or else the first.
    const Knot &
    knot_below(double Knot::*member, double value) const;

    /// The temperature at which a @p member has a @p value.
    double
    temperature_at(double Knot::*member, double value) const;

    /// w and H / ρc₀ at a @p temperature, from a @p knot with no other in between.
    Knot
    continued(const Knot &knot, double temperature) const;

    std::vector<Knot> knots;
  };
} // namespace saiga
