#include <saiga/postprocess/melt_pools.h>

#include <map>

namespace saiga
{
  namespace
  {
    class PoolFinder
    {
    public:
      PoolFinder(const TemperatureField &field,
                 const double            time,
                 const double            liquidus,
                 const double            spacing)
        : field(field)
        , time(time)
        , liquidus(liquidus)
        , spacing(spacing)
      {}

      /// The pool at a point, unless there is none or it has been found before.
      std::optional<MeltPool>
      pool_at(const Vec3 &seed)
      {
        const Index start{int(std::lround(seed.x / spacing)), int(std::lround(seed.y / spacing))};
        if (seen.count(start) > 0 || visit(start) < 0)
          return std::nullopt;

        std::vector<Index> molten{start};
        std::vector<Vec3>  edge;
        Vec3               center;
        for (std::size_t next = 0; next < molten.size(); ++next)
          {
            const Index here = molten[next];
            center += position(here);
            for (const Index &step : steps)
              {
                const Index there{here[0] + step[0], here[1] + step[1]};
                const bool  is_new = seen.count(there) == 0;
                if (visit(there) < 0)
                  edge.push_back(
                    crossing(position(here), position(there), seen[here], seen[there]));
                else if (is_new)
                  molten.push_back(there);
              }
          }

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
        return {spacing * i[0], spacing * i[1], field.part().top()};
      }

      /// log(T / liquidus), which is nearly linear across a pool's edge. Outside the part, -∞.
      double
      excess(const Vec3 &point) const
      {
        const auto place = field.locate(point, 1e-4 * spacing);
        return place ?
                 std::log(std::max(field.course(point, *place).at(time).value / liquidus, 1e-3)) :
                 -infinity;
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
      depth_below(const Vec3 &top, const double guess) const
      {
        const auto at = [&](const double depth) {
          return top - Vec3{0, 0, depth};
        };
        double hot = guess, at_hot = excess(at(hot)), cold = hot, at_cold = at_hot;
        for (; at_cold >= 0; at_cold = excess(at(cold += spacing)))
          std::tie(hot, at_hot) = std::pair(cold, at_cold);
        for (; at_hot < 0 && hot > 0; at_hot = excess(at(hot = std::max(hot - spacing, 0.))))
          std::tie(cold, at_cold) = std::pair(hot, at_hot);
        return at_hot < 0 ? 0 : top.z - crossing(at(hot), at(cold), at_hot, at_cold).z;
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
        for (const Pulse &pulse : field.step().pulses)
          if (pulse.time <= time + time_slack(time) &&
              (last == nullptr || rank(pulse) < rank(*last)))
            last = &pulse;
        if (last == nullptr)
          return {0, {1, 0}};
        for (const Pulse &pulse : field.step().pulses)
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

      const TemperatureField &field;
      double                  time, liquidus, spacing;
      std::map<Index, double> seen;
    };
  } // namespace

  std::vector<MeltPool>
  find_melt_pools(const TemperatureField  &field,
                  const double             time,
                  const double             liquidus,
                  const double             spacing,
                  const std::vector<Vec3> &seeds)
  {
    PoolFinder            finder(field, time, liquidus, spacing);
    std::vector<MeltPool> pools;
    const auto            look_at = [&](const Vec3 &seed) {
      if (const auto pool = finder.pool_at(seed))
        pools.push_back(*pool);
    };
    const std::vector<Pulse> &pulses = field.step().pulses;
    for (auto pulse = pulses.rbegin(); pulse != pulses.rend(); ++pulse)
      if (pulse->time <= time + time_slack(time))
        look_at(pulse->position);
    std::for_each(seeds.begin(), seeds.end(), look_at);
    return pools;
  }
} // namespace saiga
