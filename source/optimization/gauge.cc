#include <saiga/optimization/gauge.h>
#include <saiga/postprocess/top_temperature.h>

#include "postprocess/melt_view.h"

namespace saiga
{
  namespace
  {
    /// In metres. A point on a wall belongs to the part, in spite of rounding.
    constexpr double tolerance = 1e-8;

    /// The platform never melts. Below this many target depths of metal, a pool would need half as
    /// much power again to come so near to it, and soon any amount.
    constexpr double least_height = 1.25;

    /// A gauge may lie this share of the target depth beside the beam, if the metal is thicker
    /// there.
    constexpr double side_step = 0.5;

    /// An underside is heated this share beyond the liquidus. The temperature is flat there, so the
    /// least error would leave much of the sheet solid.
    constexpr double margin_of_thin = 0.02;

    const Vec3 down{0, 0, -1};

    /// How far the metal reaches below a point of the @p top, up to the @p most that matters.
    double
    thickness_below(const Part &part, const Vec3 &top, const double most)
    {
      // Gaps are sought in so many steps, and the underside is then found to a thousandth.
      constexpr int n_steps = 4, n_halvings = 8;

      const auto is_metal = [&](const double depth) {
        return part.locate(top + depth * down, tolerance).has_value();
      };
      int step = 0;
      while (step <= n_steps && is_metal(most * step / n_steps))
        ++step;
      if (step == 0 || step > n_steps)
        return step == 0 ? 0 : most;

      double inside = most * (step - 1) / n_steps, outside = most * step / n_steps;
      for (int i = 0; i < n_halvings; ++i)
        (is_metal((inside + outside) / 2) ? inside : outside) = (inside + outside) / 2;
      return inside;
    }

    Vec3
    turned_left(const Vec3 &direction)
    {
      return Vec3{-direction.y, direction.x} / norm(direction);
    }
  } // namespace

  Gauge::Gauge(const Case       &setup,
               const Goal       &goal,
               const Part       &part,
               const int         layer,
               const Sweep      &sweep,
               const std::size_t number)
  {
    constexpr int n_directions = 8;

    const Segment            &segment = sweep.segments[number];
    const std::vector<Layer> &layers  = setup.path.layers;
    time                              = layers[layer].start + segment.look_time();
    point                             = {segment.middle.x, segment.middle.y, part.top()};
    if (layer + 1 < int(layers.size()) && time >= last_time_of(setup.path, layer))
      return;

    const Vec3 top = point;
    for (int i = -1; i < n_directions && depth < goal.depth; ++i)
      {
        const double angle = 2 * pi * i / n_directions;
        const Vec3   column =
          top + (i < 0 ? 0 : side_step * goal.depth) * Vec3{std::cos(angle), std::sin(angle)};
        // Rounding must not move the gauge aside under an even sheet.
        if (const double found = thickness_below(part, column, goal.depth);
            found > depth + tolerance)
          {
            depth = found;
            point = column + found * down;
          }
      }
    origin = point;
    if (depth == 0)
      return;
    kind = part.top() - part.bottom() < least_height * goal.depth ? Kind::on_platform :
           depth < goal.depth                                     ? Kind::thin :
                                                                    Kind::full;

    // Heat arrives at an underside sooner, and stays there. Later it would tell little of this
    // segment.
    time -= segment.lag * (1 - std::pow(depth / goal.depth, 2));

    const double way    = norm(segment.chord),
                 length = std::max(goal.depth, way * segment.lag / (segment.end - segment.start));
    along               = way > 0 ? length / way * segment.chord : Vec3{length, 0};

    std::size_t earlier = number;
    while (earlier > 0 && sweep.segments[earlier].look_time() > segment.look_time() - segment.lag)
      --earlier;
    if (const Vec3 place = sweep.segments[earlier].middle;
        kind != Kind::thin && earlier < number && norm(place - segment.middle) < 2 * length)
      behind = Vec3{place.x, place.y, point.z};
  }

  Box
  Gauge::surroundings(const double lowest, const double highest) const
  {
    const double reach = norm(along);
    Box          box{point - Vec3{reach, reach, -lowest}, point + Vec3{reach, reach, highest}};
    box.add(origin);
    box.add(behind.value_or(origin));
    return box;
  }

  double
  Gauge::seek_peak(const Scene &scene, const Material &material)
  {
    // The steps of the compass search, as shares of the pool's scales. With the last, the rise is
    // within 0.1 % of a peak. Against a wall it may still have a slope, so the search goes on.
    constexpr double first_step = 1. / 8, last_step = 1. / 16, last_at_wall = 1. / 64;
    constexpr int    most_rounds = 40;

    const double melting    = material.liquidus_temperature - material.platform_temperature;
    const auto   view       = scene.view({time, time, melting, surroundings(0, 0)});
    double       hottest    = -infinity;
    bool         is_at_wall = false;
    const auto   try_at     = [&](const Vec3 place) {
      const auto temperature = view->temperature(place, time, tolerance);
      is_at_wall             = is_at_wall || !temperature;
      if (!(temperature.value_or(-infinity) > hottest))
        return false;
      hottest = *temperature;
      point   = place;
      return true;
    };

    try_at(point);
    if (kind == Kind::thin)
      return material.rise_of(hottest) / (1 + margin_of_thin);
    try_at(origin);
    if (behind)
      try_at(*behind);

    double     step      = first_step;
    const auto try_along = [&](const Vec3 &way) {
      return try_at(point + step * way) || try_at(point - step * way);
    };
    for (int round = 0; round < most_rounds; ++round)
      {
        is_at_wall     = false;
        bool has_moved = try_along(depth * turned_left(along));
        has_moved      = try_along(along) || has_moved;
        if (!has_moved && (step /= 2) < (is_at_wall ? last_at_wall : last_step))
          break;
      }
    return material.rise_of(hottest);
  }

  double
  Gauge::pool_depth(const Scene &scene, const Material &material) const
  {
    // Melt is sought upward in so many steps, since a look near the top costs most.
    constexpr int n_steps = 4;

    const MeltView view(scene, material, time, nullptr, surroundings(-depth, depth));
    const Vec3     step = depth / n_steps * down;

    std::optional<Vec3> deepest;
    const auto          try_column = [&](const Vec3 &column) {
      // One that is solid at the greatest depth so far costs one look.
      for (int i = 0; i <= (deepest ? 0 : n_steps); ++i)
        if (const auto sample =
              view.at(deepest ? Vec3{column.x, column.y, deepest->z} : column - i * step);
            sample.is_molten())
          return void(deepest = view.edge_beyond(sample, step));
    };
    try_column(origin);
    if (behind)
      try_column(*behind);
    if (!deepest && kind != Kind::thin) // a pool that is far too shallow has moved on
      try_column(origin + 0.75 * along);
    if (!deepest)
      return 0;
    if (kind == Kind::thin)
      return std::min(scene.part.top() - deepest->z, depth);
    return scene.part.top() -
           view.furthest(*deepest, down, {along / norm(along), turned_left(along)}, depth / 2).z;
  }

  std::vector<Gauge>
  place_gauges(const Case               &setup,
               const Goal               &goal,
               const Part               &part,
               const int                 layer,
               const std::vector<Sweep> &sweeps)
  {
    std::vector<Gauge> gauges;
    for (const Sweep &sweep : sweeps)
      for (std::size_t number = 0; number < sweep.segments.size(); ++number)
        gauges.emplace_back(setup, goal, part, layer, sweep, number);
    return gauges;
  }
} // namespace saiga
