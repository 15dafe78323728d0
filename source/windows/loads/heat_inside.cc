// The integral of a Gaussian G over a part is, by Gauss's theorem, that of (∫ G dx) n_x over its
// surface. The top and the bottom have no n_x, which leaves the walls.
#include <saiga/analytic/pulse_field.h>
#include <saiga/base/threads.h>
#include <saiga/windows/loads/heat_inside.h>

#include <numeric>

namespace saiga
{
  namespace
  {
    /// A tile's quadrature is good to about 1e-5 for a field whose σ is this share of its size.
    constexpr double least_sigma = 0.7;

    /// Whether the integral of a @p field from x = -∞ on is felt in a @p box.
    bool
    reaches(const PulseField &field, const Box &box)
    {
      const double behind = std::max(field.center.x - box.upper.x, 0.),
                   aside =
                     std::max({box.lower.y - field.center.y, field.center.y - box.upper.y, 0.}),
                   below =
                     std::max({box.lower.z - field.center.z, field.center.z - box.upper.z, 0.});
      return field.sharpness * (behind * behind + aside * aside) +
               field.vertical_sharpness * below * below <
             PulseTree::squared_reach / 2;
    }

    double
    integral_over(const WallTile                &tile,
                  const Element                 &element,
                  const std::vector<PulseField> &fields)
    {
      std::vector<PulseField> broad, sharp;
      for (const PulseField &field : fields)
        if (!tile.is_empty() && reaches(field, tile.box))
          {
            const double sharpness = std::max(field.sharpness, field.vertical_sharpness);
            (2 * sharpness * std::pow(least_sigma * tile.size, 2) > 1 ? sharp : broad)
              .push_back(field);
          }

      double sum = 0;
      for (int upper = 0; upper < 2 && !sharp.empty(); ++upper)
        sum += integral_over(tile.half(element, upper == 1), element, sharp);
      if (broad.empty())
        return sum;
      for (const SurfacePoint &point : tile.points(element))
        for (std::size_t f = 0; f < broad.size() && point.area.x != 0; ++f)
          {
            const PulseField &field = broad[f];
            const double      root  = std::sqrt(field.sharpness);
            sum += point.area.x * field.at({field.center.x, point.position.y, point.position.z}) *
                   std::sqrt(pi) / (2 * root) *
                   std::erfc(root * (field.center.x - point.position.x));
          }
      return sum;
    }
  } // namespace

  double
  heat_inside(const Domain        &domain,
              const RecentSources &heat,
              const double         time,
              const double         fired)
  {
    std::vector<PulseField> fields;
    for (const Pulse &pulse :
         heat.near({domain.part->bounding_box(), time, fired}, {-infinity, fired}))
      if (const PulseField field = field_of(pulse, heat.material, time);
          0.5 / field.vertical_sharpness < heat.platform.drained_variance())
        fields.push_back(field);

    std::vector<double> sums(domain.walls.size());
    parallel_for(sums.size(), 16, [&](const std::size_t w) {
      const auto &[cell, surface] = domain.walls[w];
      if (surface->tile.id == boundary_ids::walls && surface->tile.load != WallTile::Load::value)
        sums[w] = integral_over(surface->tile, domain.dofs->element(cell), fields);
    });
    return heat.material.heat_capacity() * std::accumulate(sums.begin(), sums.end(), 0.);
  }
} // namespace saiga
