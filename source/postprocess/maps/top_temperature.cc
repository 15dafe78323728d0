#include <saiga/base/parallel/share_out.h>
#include <saiga/geometry/coverage.h>
#include <saiga/postprocess/maps/top_temperature.h>

#include "geometry/bodies.h"

namespace saiga
{
  namespace
  {
    /// The top is read at points that are one σ of its youngest heat apart, but at no fewer and no
    /// more than about this many. The first number follows what the part's shape does to old heat.
    /// The second bounds the cost where a layer appears right after the beam has left.
    constexpr double fewest_points = 256, most_points = 4096;

    /// The search for the hottest point ends with steps of this share of the field's width. A
    /// Gaussian is then within 0.4 % of its peak.
    constexpr double last_step = 0.125;

    /// A point of an island, and the area in m² that it stands for in an integral.
    struct AreaSample
    {
      Vec3   point;
      double area;
    };

    /// The @p point itself if it lies in the @p island, and else the nearest point of its rim.
    Vec3
    nearest_in(const Outline &island, const Vec3 &point)
    {
      if (island.contains(point))
        return point;
      const auto &[from, to] = island.edges()[island.nearest_edge(point).item];
      return nearest_on_segment(point, from, to);
    }

    /// The midpoint rule on an @p island, with points at most @p spacing apart. The areas add up to
    /// the island's own, however thin that is. Some corners of the rim follow with an area of 0,
    /// since a field's extremes tend to lie there.
    void
    sample_island(const Outline &island, const double spacing, std::vector<AreaSample> &samples)
    {
      const Lattice   lattice{std::clamp(std::sqrt(island.area()), 1e-2 * spacing, spacing)};
      const CellRange cells = CellRange::around(lattice, island.bounding_box());
      const Coverage  coverage(island, lattice, cells);
      const Vec3      top{0, 0, island.bounding_box().lower.z};
      for (int j = cells.j; j < cells.j + cells.nj; ++j)
        for (int i = cells.i; i < cells.i + cells.ni; ++i)
          if (const double share = coverage.area_of(cells.number(i, j)); share > 0)
            samples.push_back({nearest_in(island, top + lattice.point(i + 0.5, j + 0.5)),
                               share * lattice.size * lattice.size});

      double way = 0; // along the rim, since the last corner that was taken
      for (const auto &[from, to] : island.edges())
        if (way += norm(to - from); way >= spacing)
          {
            samples.push_back({to, 0});
            way = 0;
          }
    }

    /// The points at which the top of a layer is read at the time @p end.
    struct Top
    {
      Top(const Process &process, const int layer, const Outline &rim, const double end)
        : islands(islands_of(rim))
        , tolerance(1e-5 * process.part->bounding_box().diameter())
      {
        // The youngest heat lies where each beam went out.
        const double      start = process.path.layers[layer].start;
        std::vector<Vec3> last_lit;
        for (const Beam &beam : process.path.beams)
          if (const std::vector<Move> moves = beam.moves_between(start, end); !moves.empty())
            {
              last_lit.push_back(moves.back().to);
              sigma =
                std::min(sigma,
                         std::sqrt(beam.spot_radius * beam.spot_radius / 4 +
                                   2 * process.material.diffusivity() * (end - moves.back().end)));
            }
        spacing = std::clamp(
          sigma, std::sqrt(rim.area() / most_points), std::sqrt(rim.area() / fewest_points));

        for (const Outline &island : islands)
          {
            firsts.push_back(samples.size());
            sample_island(island, spacing, samples);
            for (const Vec3 &point : last_lit)
              if (const Vec3 near = nearest_in(island, point); norm(near - point) < spacing)
                samples.push_back({near, 0});
          }
        firsts.push_back(samples.size());
      }

      /// The temperature, or -infinity where the rim's polygon cuts across a curved wall's powder.
      double
      read(const View &view, const Vec3 &point, const double time) const
      {
        return view.temperature(point, time, tolerance).value_or(-infinity);
      }

      std::vector<Outline> islands;

      /// In m: how far a point may lie outside the part.
      double tolerance;

      /// The samples of island i run from firsts[i] to just before firsts[i + 1].
      std::vector<AreaSample>  samples;
      std::vector<std::size_t> firsts;

      /// In m: the width of the youngest heat, and the distance between samples.
      double sigma = infinity, spacing = 0;
    };

    /// From the @p values at the top's samples. Nothing for a sliver in which no point could be
    /// read.
    std::vector<IslandTemperature>
    summarize(const View                             &view,
              const double                            time,
              const Top                              &top,
              const std::size_t                       island,
              const std::vector<std::vector<double>> &values)
    {
      double area = 0, integral = 0, hottest = -infinity;
      Vec3   place;
      for (std::size_t s = top.firsts[island]; s < top.firsts[island + 1]; ++s)
        if (const double value = values[s][0]; value > -infinity)
          {
            area += top.samples[s].area;
            integral += top.samples[s].area * value;
            if (value > hottest)
              std::tie(hottest, place) = std::pair(value, top.samples[s].point);
          }
      if (area == 0)
        return {};

      // A compass search climbs from the hottest sample. Each move must gain more than rounding
      // could, so that it neither wanders over an even top nor depends on the number of ranks.
      constexpr double least_gain = 1e-6;
      for (double step = top.spacing / 2; step >= last_step * std::min(top.spacing, top.sigma);)
        {
          const Vec3 from    = place;
          bool       has_won = false;
          for (const Vec3 &way : {Vec3{1, 0, 0}, Vec3{-1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, -1, 0}})
            {
              const Vec3 point = nearest_in(top.islands[island], from + step * way);
              if (const double value = top.read(view, point, time);
                  value > hottest + least_gain * std::abs(hottest))
                std::tie(hottest, place, has_won) = std::tuple(value, point, true);
            }
          step = has_won ? step : step / 2;
        }
      const Outline &outline = top.islands[island];
      return {
        {int(island), outline.area(), outline.bounding_box(), integral / area, hottest, place}};
    }
  } // namespace

  double
  last_time_of(const ScanPath &path, const int layer)
  {
    // The time at which a layer appears belongs to that layer, so this one comes earlier.
    const double next = path.layers[layer + 1].start;
    return std::max(next - 4 * time_slack(next), path.layers[layer].start);
  }

  std::vector<IslandTemperature>
  read_top(const Process &process, const Scene &scene, const double time)
  {
    // Errors are judged against the top's highest rise, but against no less than this, in K.
    constexpr double least_rise = 5;
    // A rough look at every so many points tells that rise.
    constexpr std::size_t rough_stride = 8;

    const Top  top(process, scene.layer, scene.part.rim(), time);
    const auto rough = scene.view({time, time, infinity});
    double     rise  = least_rise;
    for (std::size_t s = 0; s < top.samples.size(); s += rough_stride)
      rise = std::max(
        rise, top.read(*rough, top.samples[s].point, time) - scene.material.platform_temperature);

    const auto view = scene.view({time, time, rise});

    const auto values  = share_out(top.samples.size(), 32, [&](const std::size_t s) {
      return std::vector{top.read(*view, top.samples[s].point, time)};
    });
    const auto results = share_out(top.islands.size(), 1, [&](const std::size_t island) {
      return summarize(*view, time, top, island, values);
    });

    std::vector<IslandTemperature> islands;
    for (const std::vector<IslandTemperature> &found : results)
      islands.insert(islands.end(), found.begin(), found.end());
    return islands;
  }
} // namespace saiga
