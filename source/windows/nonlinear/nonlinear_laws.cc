#include <saiga/analytic/materials/kirchhoff.h>
#include <saiga/windows/nonlinear/nonlinear_laws.h>

namespace saiga
{
  NonlinearLaws::NonlinearLaws(const Material &material,
                               const Forcing  &forcing,
                               const double    accuracy)
  {
    const auto [from, to] =
      material.transform ? material.transform->curved_range() : std::pair(0., 0.);
    if (material.transform)
      {
        // The iteration would crawl in a narrow melting range. So the latent heat spreads over at
        // least the accuracy's share of the liquidus's rise, which moves no temperature by more.
        const double             cold = material.platform_temperature;
        const KirchhoffTransform transform(
          material.transform->with_melting_range(accuracy * (material.liquidus_temperature - cold)),
          cold);
        excess.emplace([&](const double rise) { return transform.excess(rise); }, from, to);
      }

    constexpr int n_samples = 200;
    for (int i = 1; i <= n_samples; ++i)
      {
        const double rise =
          2 * (material.liquidus_temperature - material.platform_temperature) * i / n_samples;
        strength = std::max(strength, std::abs(material.excess_of(rise)) / rise);
      }

    const auto loss_of = [&](const BoundaryId id) {
      return Loss{forcing.transfers[id].coefficient / material.conductivity,
                  forcing.transfers[id].ambient_rise};
    };
    walls = loss_of(boundary_ids::walls);
    top   = loss_of(boundary_ids::top);
    if (forcing.loses_heat())
      temperature.emplace(
        [&](const double rise) {
          return material.temperature_of(rise) - material.platform_temperature;
        },
        from,
        to);
  }
} // namespace saiga
