#include <saiga/postprocess/melt_pools.h>

#include <map>

namespace saiga
{
  namespace
  {
    /// Looks closely only where the temperature is near the liquidus.
    class MeltView
    {
    public:
      MeltView(const Scene &scene, const Material &material, const double time)
        : time(time)
        , liquidus(material.liquidus_temperature)
        , rise(liquidus - material.platform_temperature)
        , loose(scene.view({time, time, looseness * rise}))
        , close(scene.view({time, time, rise}))
      {}

      /// log(T / liquidus), which is nearly linear across a pool's edge. Outside the part, -∞.
      double
      excess(const Vec3 &point, const double tolerance) const
      {
        auto temperature = loose->temperature(point, time, tolerance);
        if (temperature && std::abs(*temperature - liquidus) < near_share * rise)
          temperature = close->temperature(point, time, tolerance);
        return temperature ? std::log(std::max(*temperature / liquidus, 1e-3)) : -infinity;
      }

    private:
      /// A loose look errs by up to `looseness` times the accuracy, which is well within the share
      /// of the rise that counts as near.
      static constexpr double looseness = 12, near_share = 0.25;

      double                time, liquidus, rise;
      std::unique_ptr<View> loose, close;
    };

    class PoolFinder
    {
    public:
      PoolFinder(const MeltView           &view,
                 const std::vector<Pulse> &pulses,
                 const double              top,
                 const double              spacing)
        : view(view)
        , pulses(pulses)
        , top(top)
        , spacing(spacing)
      {}

      /// Whether a point lies by a pool that has been traced.
      bool
      has_traced(const Vec3 &point) const
      {
        const auto entry = seen.find(nearest(point));
        return entry != seen.end() && (entry->second >= 0 || is_coarse);
      }

      /// Gives up the grid for one with twice the spacing, which has a point at a molten @p seed.
      PoolFinder
      coarser(const Vec3 &seed) const
      {
        PoolFinder finder(view, pulses, top, 2 * spacing);
        finder.origin    = position(nearest(seed));
        finder.is_coarse = true;
        return finder;
      }

      bool
      is_molten(const Vec3 &seed)
      {
        return visit(nearest(seed)) >= 0;
      }

      /// The pool at a molten @p seed, unless it holds more than @p most points.
      std::optional<MeltPool>
      pool_at(const Vec3 &seed, const std::size_t most)
      {
        const Index start = nearest(seed);
        visit(start);

        std::vector<Index>                   molten{start};
        std::vector<std::pair<Index, Index>> borders;
        Vec3                                 center;
        for (std::size_t next = 0; next < molten.size(); ++next)
          {
            if (molten.size() > most)
              return std::nullopt;
            const Index here = molten[next];
            center += position(here);
            for (const Index &step : steps)
              {
                const Index there{here[0] + step[0], here[1] + step[1]};
                const bool  is_new = seen.count(there) == 0;
                if (visit(there) < 0)
                  borders.emplace_back(here, there);
                else if (is_new)
                  molten.push_back(there);
              }
          }

        std::vector<Vec3> edge;
        edge.reserve(borders.size());
        for (const auto &[hot, cold] : borders)
          edge.push_back(crossing(position(hot), position(cold), seen[hot], seen[cold]));
        center                       = center / double(molten.size());
        const auto [beam, direction] = heading(center, edge);
        return MeltPool{beam,
                        center,
                        extent(edge, direction),
                        extent(edge, {-direction.y, direction.x}),
                        deepest(molten)};
      }

    private:
      using Index = std::array<int, 2>;
      static constexpr std::array<Index, 4> steps{{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};

      Vec3
      position(const Index &i) const
      {
        return {origin.x + spacing * i[0], origin.y + spacing * i[1], top};
      }

      Index
      nearest(const Vec3 &point) const
      {
        return {int(std::lround((point.x - origin.x) / spacing)),
                int(std::lround((point.y - origin.y) / spacing))};
      }

      double
      excess(const Vec3 &point) const
      {
        return view.excess(point, 1e-4 * spacing);
      }

      double
      visit(const Index &index)
      {
        const auto [entry, is_new] = seen.emplace(index, 0);
        return is_new ? entry->second = excess(position(index)) : entry->second;
      }

      /// Where the melt or the part ends, between a molten point and another.
      Vec3
      crossing(Vec3 hot, Vec3 cold, double at_hot, double at_cold) const
      {
        for (int i = 0;; ++i)
          {
            const bool is_wall = at_cold == -infinity;
            const Vec3 middle  = between(hot, cold, is_wall ? 0.5 : at_hot / (at_hot - at_cold));
            if (i >= (is_wall ? 6 : 1))
              return middle;
            const double value             = excess(middle);
            (value < 0 ? cold : hot)       = middle;
            (value < 0 ? at_cold : at_hot) = value;
          }
      }

      double
      depth_below(const Vec3 &surface, const double guess) const
      {
        const auto at = [&](const double depth) {
          return surface - Vec3{0, 0, depth};
        };
        double hot = guess, at_hot = excess(at(hot)), cold = hot, at_cold = at_hot;
        for (; at_cold >= 0; at_cold = excess(at(cold += spacing)))
          std::tie(hot, at_hot) = std::pair(cold, at_cold);
        for (; at_hot < 0 && hot > 0; at_hot = excess(at(hot = std::max(hot - spacing, 0.))))
          std::tie(cold, at_cold) = std::pair(hot, at_hot);
        return at_hot < 0 ? 0 : top - crossing(at(hot), at(cold), at_hot, at_cold).z;
      }

      /// A column that is solid at the greatest depth so far costs one look.
      double
      deepest(const std::vector<Index> &molten) const
      {
        double depth = 0;
        for (const Index &column : molten)
          if (excess(position(column) - Vec3{0, 0, depth}) >= 0)
            depth = std::max(depth, depth_below(position(column), depth));
        return depth;
      }

      /// The laser and the direction of the youngest pulses in the pool, or else the nearest.
      std::pair<int, Vec3>
      heading(const Vec3 &center, const std::vector<Vec3> &edge) const
      {
        Box box;
        for (const Vec3 &point : edge)
          box.add(point);
        const auto rank = [&](const Pulse &p) {
          return std::pair(box.squared_distance(Vec3{p.position.x, p.position.y, center.z}),
                           -p.time);
        };
        const Pulse *last = nullptr, *before = nullptr;
        for (const Pulse &pulse : pulses)
          if (last == nullptr || rank(pulse) < rank(*last))
            last = &pulse;
        if (last == nullptr)
          return {0, {1, 0}};
        for (const Pulse &pulse : pulses)
          if (pulse.beam == last->beam && pulse.time < last->time &&
              (before == nullptr || pulse.time > before->time))
            before = &pulse;
        const Vec3 way = before != nullptr ? last->position - before->position : Vec3();
        return {last->beam, norm(way) > 0 ? way / norm(way) : Vec3{1, 0}};
      }

      static double
      extent(const std::vector<Vec3> &edge, const Vec3 &direction)
      {
        const auto [least, most] =
          std::minmax_element(edge.begin(), edge.end(), [&](const Vec3 &a, const Vec3 &b) {
            return dot(a, direction) < dot(b, direction);
          });
        return dot(*most - *least, direction);
      }

      const MeltView           &view;
      const std::vector<Pulse> &pulses;
      double                    top, spacing;
      Vec3                      origin;
      bool                      is_coarse = false;
      std::map<Index, double>   seen;
    };

    /// The places of those @p pulses, youngest first, at which a rough look does not rule out melt.
    std::vector<Vec3>
    warm_places(const Scene              &scene,
                const Material           &material,
                const double              time,
                const std::vector<Pulse> &pulses)
    {
      // A rough rise may lack the share of the walls, which is up to three quarters in a corner.
      const double warm = material.platform_temperature +
                          0.25 * (material.liquidus_temperature - material.platform_temperature);
      Box box;
      for (const Pulse &pulse : pulses)
        box.add(pulse.position);
      const auto view = scene.view({time, time, infinity, box});

      std::vector<Vec3> places;
      Vec3              last{infinity, 0, 0};
      for (auto pulse = pulses.rbegin(); pulse != pulses.rend(); ++pulse)
        if (norm(pulse->position - last) >= gaussian_of(*pulse, material, time).sigma())
          {
            last = pulse->position;
            if (view->temperature(last, time, pulse->spot_radius).value_or(0) > warm)
              places.push_back(last);
          }
      return places;
    }
  } // namespace

  std::vector<MeltPool>
  find_melt_pools(const Scene             &scene,
                  const Material          &material,
                  const double             time,
                  const PoolGrid          &grid,
                  const std::vector<Vec3> &seeds)
  {
    const double       top    = scene.part.top();
    std::vector<Pulse> pulses = scene.pulses(time);
    pulses.erase(std::remove_if(pulses.begin(),
                                pulses.end(),
                                [&](const Pulse &pulse) {
                                  return pulse.time > time + time_slack(time) ||
                                         std::abs(pulse.position.z - top) >
                                           top - scene.part.bottom();
                                }),
                 pulses.end());
    std::vector<Vec3> places = warm_places(scene, material, time, pulses);
    places.insert(places.end(), seeds.begin(), seeds.end());

    const MeltView          view(scene, material, time);
    std::vector<PoolFinder> finders;
    std::vector<MeltPool>   pools;
    for (const Vec3 &seed : places)
      {
        if (std::any_of(finders.begin(), finders.end(), [&](const PoolFinder &f) {
              return f.has_traced(seed);
            }))
          continue;
        std::optional<PoolFinder> finder(std::in_place, view, pulses, top, grid.spacing);
        if (!finder->is_molten(seed))
          continue;
        std::optional<MeltPool> pool;
        while (!(pool = finder->pool_at(seed, grid.most_points)))
          finder.emplace(finder->coarser(seed));
        pools.push_back(*pool);
        finders.push_back(std::move(*finder));
      }
    return pools;
  }

  std::vector<MeltPool>
  find_melt_pools(const TemperatureField  &field,
                  const double             time,
                  const double             liquidus,
                  const double             spacing,
                  const std::vector<Vec3> &seeds)
  {
    Material material             = field.material();
    material.liquidus_temperature = liquidus;
    return find_melt_pools(
      StepScene(field), material, time, {spacing, std::numeric_limits<std::size_t>::max()}, seeds);
  }
} // namespace saiga
