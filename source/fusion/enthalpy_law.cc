#include <saiga/analytic/materials/kirchhoff.h>
#include <saiga/fusion/enthalpy_law.h>

#include <map>

namespace saiga
{
  namespace
  {
    /// The ends and the corners of the line, as the rises at those enthalpies.
    std::map<double, double>
    fitted_points(const Material &material,
                  const double    solidus,
                  const double    liquidus,
                  const int       n_corners)
    {
      // The line follows the melt up to this many times the liquidus's enthalpy. An error there
      // moves the pool's edge far less than one in the solid.
      constexpr double hottest = 3, weight_of_melt = 0.1;
      constexpr int    n_samples = 300;
      // A fine law's errors count relative to the rise's distance from the liquidus's, plus this
      // share of that.
      constexpr double nearest = 0.005;

      const auto exact = [&](const double enthalpy) {
        return material.rise_of(temperature_at(material, enthalpy));
      };
      const auto weight = [&, molten = exact(liquidus)](const double enthalpy, const double rise) {
        if (n_corners > EnthalpyLaw::usual_corners)
          return (enthalpy > liquidus ? 0.5 : 1) / (std::abs(rise - molten) + nearest * molten);
        return enthalpy > liquidus ? weight_of_melt : 1;
      };
      std::map<double, double> curve, points;
      for (int s = 0; s < n_samples; ++s)
        curve[hottest * liquidus * (s + 0.5) / n_samples] =
          exact(hottest * liquidus * (s + 0.5) / n_samples);
      for (const double enthalpy : {0., std::max(0., solidus), liquidus, hottest * liquidus})
        points[enthalpy] = exact(enthalpy);

      // A corner goes where the line is furthest from the curve.
      const auto add_corner = [&] {
        double                    worst = -1;
        std::pair<double, double> place;
        for (const auto &[enthalpy, rise] : curve)
          {
            const auto   after = points.upper_bound(enthalpy), before = std::prev(after);
            const double line = before->second + (after->second - before->second) *
                                                   (enthalpy - before->first) /
                                                   (after->first - before->first),
                         error = std::abs(line - rise) * weight(enthalpy, rise);
            if (error > worst && before->first != enthalpy)
              std::tie(worst, place) = std::pair(error, std::pair(enthalpy, rise));
          }
        return points.insert(place).first->first;
      };
      std::vector<double> added;
      while (int(points.size()) < n_corners + 2)
        added.push_back(add_corner());

      // The first corners were placed without the later ones.
      for (int round = 0; round < 3; ++round)
        for (double &corner : added)
          {
            points.erase(corner);
            corner = add_corner();
          }
      return points;
    }
  } // namespace

  double
  enthalpy_at(const Material &material, const double temperature)
  {
    return material.transform ? material.transform->enthalpy(temperature) :
                                temperature - material.platform_temperature;
  }

  double
  temperature_at(const Material &material, const double enthalpy)
  {
    return material.transform ? material.transform->temperature_of_enthalpy(enthalpy) :
                                material.platform_temperature + enthalpy;
  }

  EnthalpyLaw::EnthalpyLaw(const Material &material, const bool is_fine)
    : n_corners(is_fine ? most_corners : usual_corners)
    , solidus(float(enthalpy_at(material, material.solidus_temperature())))
    , liquidus(float(enthalpy_at(material, material.liquidus_temperature)))
  {
    const std::map<double, double> points = fitted_points(material, solidus, liquidus, n_corners);

    double before = 0;
    int    corner = -1;
    steepest      = 0;
    for (auto point = points.begin(), next = std::next(point); next != points.end();
         point = next++, ++corner)
      {
        const double piece = (next->second - point->second) / (next->first - point->first);
        steepest           = std::max(steepest, piece);
        if (corner < 0)
          slope = float(piece);
        else
          {
            corners[corner] = float(point->first);
            bends[corner]   = float(piece - before);
          }
        before = piece;
      }
    offset = liquidus - rise(0);
  }

  float
  EnthalpyLaw::rise(const float enthalpy) const
  {
    float sum = offset + slope * enthalpy;
    for (int k = 0; k < n_corners; ++k)
      sum += bends[k] * std::max(enthalpy, corners[k]);
    return sum;
  }
} // namespace saiga
