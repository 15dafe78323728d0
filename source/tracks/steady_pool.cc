#include <saiga/analytic/gaussians.h>
#include <saiga/base/gauss.h>
#include <saiga/tracks/steady_pool.h>

#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>

#include "scan/emitter.h"

namespace saiga
{
  namespace
  {
    /// The rise around a beam that has moved along x for ever, and is at the origin.
    class SteadyField
    {
    public:
      SteadyField(const Laser::Setting &setting, const Laser &laser, const Material &material)
        : path{{{{{0, 1, {}, {setting.speed}, setting.power}}, "", setting.spot_radius}}, {}}
        , emitter(path, 0, laser)
        , second(emitter.pulse(path.beams[0].moves[0],
                               0,
                               emitter.absorbed_power(path.beams[0].moves[0])))
        , material(material)
        , radius(second.spot_radius + excess_reach(second, 2).x)
      {}

      /// The integral over the age of the heat, in its logarithm.
      double
      operator()(const Vec3 &point) const
      {
        // Heat counts within this many σ² of the point.
        constexpr double squared_reach = 22;
        constexpr int    n_ages        = 28;

        // Those ages solve (x + v age)² = squared_reach · σ².
        const double alpha = material.diffusivity(), v = second.speed,
                     head   = head_start(finest_radius(second), material),
                     middle = (squared_reach * alpha - point.x * v) / (v * v),
                     square = middle * middle +
                              (squared_reach * radius * radius / 4 - point.x * point.x) / (v * v);
        if (square <= 0 || middle + std::sqrt(square) <= 0)
          return 0;
        const double from = std::log(head + std::max(middle - std::sqrt(square), 0.)),
                     to   = std::log(head + middle + std::sqrt(square));

        const std::vector<Spot> round{{{}, second.spot_radius, 1}};
        double                  sum = 0;
        for (const auto &[x, weight] : gauss_rule(n_ages))
          {
            const double age = std::exp(from + x * (to - from)) - head, gained = 2 * alpha * age,
                         down = gained + std::pow(depth_of(second) / 2, 2);
            for (const Spot &spot :
                 second.profile != nullptr ? second.profile->spots(gained) : round)
              {
                const double across = gained + spot.radius * spot.radius / 4;
                const Vec3   ray    = point - spot.offset + Vec3{v * age, 0};
                sum += weight * (age + head) * spot.share / (across * std::sqrt(down)) *
                       std::exp(-(ray.x * ray.x + ray.y * ray.y) / (2 * across) -
                                ray.z * ray.z / (2 * down));
              }
          }
        return (to - from) * sum * 2 * second.energy /
               (material.heat_capacity() * std::pow(2 * pi, 1.5));
      }

      /// The x at which a line along the track is hottest, and its rise there.
      std::pair<double, double>
      hottest(const double y, const double z) const
      {
        // Heat arrives at a distance d after about d² / 4α. This many times that is sought.
        constexpr double margin = 3;
        constexpr int    bits   = 14;

        const double behind =
          margin * (radius + second.speed * (y * y + z * z) / (4 * material.diffusivity()));
        const auto [share, rise] = boost::math::tools::brent_find_minima(
          [&](const double at) {
            return -(*this)({radius - at * behind, y, z});
          },
          0.,
          1.,
          bits);
        return {radius - share * behind, -rise};
      }

      const ScanPath path;
      const Emitter  emitter;

      /// A pulse with the energy of one second.
      const Pulse     second;
      const Material &material;

      /// That of the whole beam.
      double radius;
    };

    /// The distance at which a @p rise that falls with it crosses a @p level. It is above that at
    /// 0, and the search starts at the distance @p first.
    template <typename Rise>
    double
    crossing(const Rise &rise, const double level, const double first)
    {
      constexpr int bits = 26;

      const auto excess = [&](const double distance) {
        return std::log(std::max(rise(distance) / level, 1e-30));
      };
      double near = 0, far = first;
      while (excess(far) > 0)
        near = std::exchange(far, 2 * far);

      std::uintmax_t most_steps = 50;
      const auto [low, high]    = boost::math::tools::toms748_solve(
        excess, near, far, boost::math::tools::eps_tolerance<double>(bits), most_steps);
      return (low + high) / 2;
    }
  } // namespace

  PoolSize
  steady_pool(const Laser::Setting &setting,
              const Laser          &laser,
              const Material       &material,
              const double          tiny)
  {
    const SteadyField field(setting, laser, material);
    const double      level   = material.liquidus_temperature - material.platform_temperature,
                 least        = tiny * setting.spot_radius;
    const auto [middle, peak] = field.hottest(0, 0);
    if (peak <= level)
      return {least * peak / level, least * peak / level, least * peak / level};

    const auto reach = [&](const auto &rise) {
      return crossing(rise, level, field.radius);
    };
    const auto along = [&, middle = middle](const double sign) {
      return reach([&](const double x) { return field({middle + sign * x, 0, 0}); });
    };
    return {least + 2 * reach([&](const double y) { return field.hottest(y, 0).second; }),
            least + reach([&](const double z) { return field.hottest(0, z).second; }),
            least + along(1) + along(-1)};
  }

  SteadyPeak
  steady_peak(const Laser::Setting &setting,
              const Laser          &laser,
              const Material       &material,
              const double          depth)
  {
    const auto [x, rise] = SteadyField(setting, laser, material).hottest(0, depth);
    return {std::max(-x / setting.speed, 0.), rise};
  }
} // namespace saiga
