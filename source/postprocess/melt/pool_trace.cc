#include "pool_trace.h"

#include <saiga/scan/beam_profile.h>

#include <boost/algorithm/cxx11/any_of.hpp>
#include <boost/range/algorithm.hpp>

#include <list>
#include <map>

#include "base/sorting.h"
#include "geometry/polylines.h"

namespace saiga
{
  namespace
  {
    /// Fewer points do not show a pool's shape. The spacing then halves, but at most so many times,
    /// since a pool that is about to freeze may be as small as a point.
    constexpr std::size_t least_points  = 12;
    constexpr int         most_halvings = 6;

    Vec3
    furthest_of(const std::vector<Vec3> &points, const Vec3 &direction)
    {
      return *boost::max_element(
        points, [&](const Vec3 &a, const Vec3 &b) { return dot(a - b, direction) < 0; });
    }

    double
    extent(const std::vector<Vec3> &points, const Vec3 &direction)
    {
      return dot(furthest_of(points, direction) - furthest_of(points, -1 * direction), direction);
    }

    /// The direction in which the points reach furthest, or with a @p sign of -1 least far.
    Vec3
    extreme_direction(const std::vector<Vec3> &points, const double sign)
    {
      // So many angles cover half a turn. Each further round tries as many around the best, so many
      // times closer together. The last round's are 3e-4 radians apart.
      constexpr int n_rounds = 4, n_angles = 24, narrowing = 8;

      const auto direction = [](const double angle) {
        return Vec3{std::cos(angle), std::sin(angle)};
      };
      double best = 0, most = -infinity;
      for (int round = 0; round < n_rounds; ++round)
        {
          const double middle = best, step = pi / n_angles / std::pow(narrowing, round);
          for (int i = -n_angles / 2; i < n_angles / 2; ++i)
            if (const double size = sign * extent(points, direction(middle + i * step));
                size > most)
              std::tie(best, most) = std::pair(middle + i * step, size);
        }
      return direction(best);
    }

    struct Circle
    {
      Vec3   center;
      double radius = 0;
    };

    /// The largest circle that holds no point of an @p edge, with its centre in a square of this
    /// @p side around one of the @p middles. The search ends at a radius that is large @p enough.
    Circle
    largest_circle(const std::vector<Vec3> &edge,
                   std::vector<Vec3>        middles,
                   double                   side,
                   const double             enough)
    {
      // Branch and bound: a square is cut into four if it may hold a circle larger by this share.
      constexpr double tolerance = 0.005;

      Circle best;
      for (; !middles.empty(); side /= 2)
        for (const Vec3 &middle : std::exchange(middles, {}))
          {
            double radius = infinity;
            for (const Vec3 &point : edge)
              radius = std::min(radius, norm(point - middle));
            if (radius > best.radius)
              best = {middle, radius};
            if (best.radius >= enough)
              return best;
            if (radius + side / std::sqrt(2.) > (1 + tolerance) * best.radius)
              for (const Vec3 &corner : {Vec3{-1, -1}, Vec3{-1, 1}, Vec3{1, -1}, Vec3{1, 1}})
                middles.push_back(middle + side / 4 * corner);
          }
      return best;
    }

    /// One pool, traced on a grid on the top that has a point at the pool's seed. So the grid moves
    /// with the pool, and its spacing follows the pool's size.
    class PoolTrace
    {
    public:
      /// The @p seed is molten. @p view must outlive us.
      PoolTrace(const MeltView &view, const Vec3 &seed, const PoolGrid &grid)
        : view(view)
        , origin(seed)
        , spacing(grid.spacing)
      {
        const auto start_again = [&](const double factor) {
          spacing *= factor;
          seen.clear();
          molten.clear();
          borders.clear();
        };
        while (!spread({}, grid.most_points))
          start_again(2);
        for (int i = 0;
             molten.size() < least_points && spacing <= grid.spacing && i < most_halvings;
             ++i)
          {
            start_again(0.5);
            spread({}, SIZE_MAX);
          }
      }

      /// Whether a point lies by a molten point of the grid.
      bool
      covers(const Vec3 &point) const
      {
        const auto entry = seen.find(nearest(point));
        return entry != seen.end() && entry->second.is_molten();
      }

      /// Whether it covers the seed of the @p other, or most of its points. A seed on the edge may
      /// fall beside this grid's melt, though both have traced the same pool.
      bool
      covers(const PoolTrace &other) const
      {
        const std::size_t shared =
          boost::count_if(other.molten, [&](const Vec3 &point) { return covers(point); });
        return covers(other.origin) || 2 * shared > other.molten.size();
      }

      /// Among the points that it knows to be molten.
      Vec3
      nearest_melt(const Vec3 &point) const
      {
        Vec3 best = origin;
        for (const std::vector<Vec3> *known : {&molten, &taken})
          for (const Vec3 &other : *known)
            if (norm(other - point) < norm(best - point))
              best = other;
        return best;
      }

      /// Whether a molten @p point belongs to the pool. If so, the pool is traced from there too,
      /// since a tail or a neck may be thinner than the grid. Nothing there is sharper than @p
      /// sigma.
      bool
      take(const Vec3 &point, const double sigma)
      {
        // The way to the point may be this many spacings long even where σ is small, as it is
        // between the grid's own points.
        constexpr double least_reach = 2;
        // The way is cut into this many pieces, and one more for each σ. All their joints must be
        // molten.
        constexpr int least_pieces = 3;

        const Vec3   from = nearest_melt(point);
        const double way  = norm(from - point);
        if (way > std::max(WarmPlace::most_sigmas * sigma, least_reach * spacing))
          return false;
        for (int n = least_pieces + int(way / sigma), i = 1; i < n; ++i)
          if (!view.connects(between(from, point, double(i) / n)))
            return false;
        taken.push_back(point);
        spread(nearest(point), SIZE_MAX);
        return true;
      }

      TracedPool
      measure(const std::vector<Pulse> &pulses) const
      {
        double hollow = 0;
        for (const Pulse &pulse : pulses)
          if (pulse.profile != nullptr)
            hollow = std::max(hollow, 2 * pulse.profile->extent);

        std::vector<Vec3> outline, edge = taken;
        outline.reserve(borders.size());
        for (const auto &[hot, cold] : borders)
          outline.push_back(view.edge_between(seen.at(hot), seen.at(cold)));
        edge.insert(edge.end(), outline.begin(), outline.end());

        Vec3 center;
        for (const Vec3 &point : molten)
          center += point / double(molten.size());
        double                    most = 0, least = 0;
        const std::array<Vec3, 2> ends = extreme_ends(edge, 1, most);
        extreme_ends(edge, -1, least);
        return {{laser(pulses),
                 center,
                 std::max(most, least),
                 cross_section(std::move(outline), std::min(most, least), hollow),
                 depth()},
                ends};
      }

    private:
      using Index = std::array<int, 2>;

      Vec3
      position(const Index &index) const
      {
        return origin + spacing * Vec3{double(index[0]), double(index[1])};
      }

      Index
      nearest(const Vec3 &point) const
      {
        return {int(std::lround((point.x - origin.x) / spacing)),
                int(std::lround((point.y - origin.y) / spacing))};
      }

      /// False if it gives up, with more than the @p most points.
      bool
      spread(const Index &start, const std::size_t most)
      {
        std::vector<Index> wave;
        const auto         is_molten = [&](const Index &index) {
          auto entry = seen.find(index);
          if (entry == seen.end())
            {
              entry = seen.emplace(index, view.at(position(index))).first;
              if (entry->second.is_molten())
                wave.push_back(index);
            }
          return entry->second.is_molten();
        };

        is_molten(start);
        for (std::size_t next = 0; next < wave.size(); ++next)
          {
            if (wave.size() > most)
              return false;
            const Index here = wave[next];
            molten.push_back(position(here));
            for (const auto &[i, j] : {Index{1, 0}, {-1, 0}, {0, 1}, {0, -1}})
              if (const Index there{here[0] + i, here[1] + j}; !is_molten(there))
                borders.emplace_back(here, there);
          }
        return true;
      }

      /// The laser of the youngest of the @p pulses in the pool, or else of the nearest.
      int
      laser(const std::vector<Pulse> &pulses) const
      {
        Box around = box_of(molten);
        around.add(box_of(taken));
        const auto rank = [&](const Pulse &pulse) {
          return std::pair(
            around.squared_distance(Vec3{pulse.position.x, pulse.position.y, origin.z}),
            -pulse.time);
        };
        const auto first = boost::min_element(pulses, less_by(rank));
        return first == pulses.end() ? 0 : first->beam;
      }

      /// A column that is solid at the greatest depth so far costs one look.
      double
      depth() const
      {
        const Vec3 down{0, 0, -1};
        Vec3       deepest = origin;
        for (const Vec3 &column : molten)
          if (const MeltView::SampledPoint sample = view.at({column.x, column.y, deepest.z});
              sample.is_molten())
            deepest = view.edge_beyond(sample, spacing / 2 * down);
        return origin.z - view.furthest(deepest, down, {{1, 0}, {0, 1}}, spacing / 2).z;
      }

      /// The ends of the greatest extent, or with a @p sign of -1 of the least, which is set as the
      /// @p size. It adds them to the @p edge. They lie between the grid's lines, and finding them
      /// may turn the direction a little.
      std::array<Vec3, 2>
      extreme_ends(std::vector<Vec3> &edge, const double sign, double &size) const
      {
        // In spacings. An end that was found between two points of the grid may fall short, so melt
        // is sought this far beyond it.
        constexpr double trial_step = 1. / 8;
        // The ends are sought once more if the direction has turned by more than this, in radians.
        // A smaller turn changes the length by 0.02 %.
        constexpr double least_turn = 0.02;

        Vec3 along = extreme_direction(edge, sign);
        for (int round = 0; round < 2; ++round)
          {
            const Vec3 across{-along.y, along.x};
            for (const Vec3 &outward : {along, -1 * along})
              {
                Vec3 end = furthest_of(edge, outward);
                if (const MeltView::SampledPoint sample =
                      view.at(end + trial_step * spacing * outward);
                    sample.is_molten())
                  end = view.edge_beyond(sample, spacing / 2 * outward);
                edge.push_back(view.furthest(end, outward, {across}, spacing / 2));
              }
            const Vec3 turned = extreme_direction(edge, sign);
            if (round == 0 && std::abs(dot(turned, across)) > least_turn)
              along = turned;
            else
              break;
          }
        size = extent(edge, along);
        return {furthest_of(edge, -1 * along), furthest_of(edge, along)};
      }

      /// The width. A straight pool holds a circle as wide as its @p least_extent. A bent one is
      /// far wider than its largest circle, which then stands for its cross-section.
      double
      cross_section(std::vector<Vec3> outline, const double least_extent, const double hollow) const
      {
        // The share of the least extent that the circle of a straight pool fills at least.
        constexpr double straight = 0.9;
        // A circle bulges out between the outline's points, so this many more are found around it.
        constexpr int n_rays = 24;

        const double enough = (straight * least_extent - hollow) / 2;
        Circle       circle = largest_circle(outline, molten, spacing, enough);
        if (circle.radius >= enough)
          return least_extent;
        if (const MeltView::SampledPoint middle = view.at(circle.center); middle.is_molten())
          {
            for (int i = 0; i < n_rays; ++i)
              {
                const double angle = 2 * pi * i / n_rays;
                outline.push_back(
                  view.edge_beyond(middle, circle.radius * Vec3{std::cos(angle), std::sin(angle)}));
              }
            circle = largest_circle(outline, {circle.center}, spacing / 2, enough);
          }
        return 2 * circle.radius;
      }

      const MeltView                         &view;
      Vec3                                    origin;
      double                                  spacing;
      std::map<Index, MeltView::SampledPoint> seen;
      /// The grid's molten points, and others that were taken.
      std::vector<Vec3> molten, taken;
      /// A molten point of the grid, and a neighbour that is not.
      std::vector<std::pair<Index, Index>> borders;
    };
  } // namespace

  std::vector<TracedPool>
  trace_pools(const MeltView               &view,
              const std::vector<WarmPlace> &places,
              const PoolGrid               &grid,
              const std::vector<Pulse>     &pulses)
  {
    // A small pool may lie between two places, or beside a beam that is off the rim. So a summit is
    // climbed if its log(T / liquidus) is above this, at about half the liquidus. The first step is
    // half of the heat's σ.
    constexpr double least_climbed = -0.7;

    std::list<PoolTrace> traces;
    for (const WarmPlace &place : places)
      {
        if (boost::algorithm::any_of(
              traces, [&](const PoolTrace &trace) { return trace.covers(place.position); }))
          continue;
        MeltView::SampledPoint sample = view.at(place.position);
        if (place.is_summit && (sample.excess > least_climbed || sample.excess == -infinity))
          sample = view.climb(sample, place.sigma / 2);
        if (!sample.is_molten())
          continue;

        // The melt goes to the nearest trace, or to a new one.
        const Vec3 &point = sample.position;
        auto        taker = boost::min_element(traces, [&](const PoolTrace &a, const PoolTrace &b) {
          return norm(a.nearest_melt(point) - point) < norm(b.nearest_melt(point) - point);
        });
        if (taker == traces.end() || !taker->take(point, place.sigma))
          taker = traces.emplace(traces.end(), view, point, grid);
        // Its grid may have found a neck to another pool.
        traces.remove_if(
          [&](const PoolTrace &other) { return &other != &*taker && taker->covers(other); });
      }

    std::vector<TracedPool> pools;
    for (const PoolTrace &trace : traces)
      pools.push_back(trace.measure(pulses));
    return pools;
  }
} // namespace saiga
