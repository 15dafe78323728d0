#include <saiga/analytic/materials/kirchhoff.h>

#include <set>

namespace saiga
{
  KirchhoffTransform::KirchhoffTransform(MaterialProperties given, const double reference)
    : properties(std::move(given))
  {
    std::set<double> temperatures{reference, properties.solidus, properties.liquidus};
    for (const MaterialProperties::Row &row : properties.rows)
      temperatures.insert(row.temperature);

    // The integrals are taken with k₀ = c₀ = 1 from the first knot, and then shifted and scaled.
    for (const double temperature : temperatures)
      knots.push_back(knots.empty() ? Knot{temperature, 0, 0} :
                                      continued(knots.back(), temperature));

    const Knot cold    = knot_below(&Knot::temperature, reference),
               hot     = knot_below(&Knot::temperature, properties.liquidus);
    mean_conductivity  = (hot.rise - cold.rise) / (hot.temperature - reference);
    mean_specific_heat = (hot.enthalpy - cold.enthalpy) / (hot.temperature - reference);
    for (Knot &knot : knots)
      {
        knot.rise     = (knot.rise - cold.rise) / mean_conductivity;
        knot.enthalpy = (knot.enthalpy - cold.enthalpy) / mean_specific_heat;
      }
  }

  double
  KirchhoffTransform::solidus() const
  {
    // The rise is steep where the specific heat is this many times its mean.
    constexpr double steep = 1.5;

    const double molten = enthalpy(properties.liquidus);
    double       start = properties.liquidus, most = 0;
    for (const Knot &knot : knots)
      if (const double latent =
            molten - knot.enthalpy - steep * (properties.liquidus - knot.temperature);
          knot.rise >= 0 && knot.temperature < properties.liquidus && latent > most)
        std::tie(start, most) = std::pair(knot.temperature, latent);
    return std::min(start, properties.solidus);
  }

  MaterialProperties
  KirchhoffTransform::with_melting_range(const double range) const
  {
    const double       from = solidus(), to = properties.liquidus;
    MaterialProperties eased = properties;
    if (to - from >= range || to == from)
      return eased;

    // The rows within the range give way to a straight line, and what they held becomes latent.
    const MaterialProperties::Row first = properties.at(from), last = properties.at(to);
    eased.rows = {first, last};
    for (const MaterialProperties::Row &row : properties.rows)
      if (row.temperature < from)
        eased.rows.insert(eased.rows.end() - 2, row);
    for (const MaterialProperties::Row &row : properties.rows)
      if (row.temperature > to)
        eased.rows.push_back(row);
    eased.solidus     = to - range;
    eased.latent_heat = (enthalpy(to) - enthalpy(from)) * mean_specific_heat -
                        (first.specific_heat + last.specific_heat) / 2 * (to - from);
    return eased;
  }

  const KirchhoffTransform::Knot &
  KirchhoffTransform::knot_below(double Knot::*const member, const double value) const
  {
    return std::partition_point(
      knots.begin() + 1, knots.end(), [&](const Knot &knot) { return knot.*member <= value; })[-1];
  }

  KirchhoffTransform::Knot
  KirchhoffTransform::continued(const Knot &knot, const double temperature) const
  {
    // The midpoint rule is exact for the straight lines between knots.
    const MaterialProperties::Row middle = properties.at((knot.temperature + temperature) / 2);

    const bool is_mushy =
      middle.temperature > properties.solidus && middle.temperature < properties.liquidus;
    const double latent = is_mushy ?
                            properties.latent_heat / (properties.liquidus - properties.solidus) :
                            0,
                 step   = temperature - knot.temperature;
    return {temperature,
            knot.rise + step * middle.conductivity / mean_conductivity,
            knot.enthalpy + step * (middle.specific_heat + latent) / mean_specific_heat};
  }

  double
  KirchhoffTransform::rise(const double temperature) const
  {
    return continued(knot_below(&Knot::temperature, temperature), temperature).rise;
  }

  double
  KirchhoffTransform::enthalpy(const double temperature) const
  {
    return continued(knot_below(&Knot::temperature, temperature), temperature).enthalpy;
  }

  double
  KirchhoffTransform::temperature_at(double Knot::*const member, const double value) const
  {
    const Knot  &knot = knot_below(member, value);
    const double left = value - knot.*member;
    if (left < 0 || &knot == &knots.back())
      return knot.temperature +
             left / std::abs(continued(knot, knot.temperature + (left < 0 ? -1 : 1)).*member -
                             knot.*member);

    // The parabola through the two knots and their middle has the slopes `first` and `last`. The
    // square of its slope is linear in its value.
    const Knot  &next  = (&knot)[1];
    const double width = next.temperature - knot.temperature, whole = next.*member - knot.*member,
                 half  = continued(knot, knot.temperature + width / 2).*member - knot.*member,
                 first = (4 * half - whole) / width, last = 2 * whole / width - first,
                 here = std::sqrt(std::max(first * first + 2 * left * (last - first) / width, 0.));
    return knot.temperature + 2 * left / (first + here);
  }
} // namespace saiga
