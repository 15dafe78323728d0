#include <saiga/optimization/gauge.h>
#include <saiga/postprocess/maps/top_temperature.h>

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
    if (depth == 0)
      return;
    kind = part.top() - part.bottom() < least_height * goal.depth ? Kind::on_platform :
           depth < goal.depth                                     ? Kind::thin :
                                                                    Kind::full;

    // Heat arrives at an underside sooner, and stays there. Later it would tell little of this
    // segment.
    time -= segment.lag * (1 - std::pow(depth / goal.depth, 2));
    lag = time - (layers[layer].start + segment.start);

    // In thin metal it stands for itself, or one hot spot would stand in for all the places that
    // are not melted through. Elsewhere it finds the pool's deepest point, which may lie back where
    // the beam was a lag earlier.
    from = to = point;
    if (kind == Kind::thin)
      return;
    const Vec3 trail = segment.lag / (segment.end - segment.start) * segment.chord;
    reach            = goal.depth;
    to               = point + 0.5 * trail;

    std::size_t earlier = number;
    while (earlier > 0 && sweep.segments[earlier].look_time() > segment.look_time() - segment.lag)
      --earlier;
    if (const Vec3 place = sweep.segments[earlier].middle;
        norm(place - segment.middle) < 2 * std::max(goal.depth, norm(trail)))
      from = place;
  }

  std::vector<Gauge>
  place_gauges(const PathProblem &problem, const Part &part, const int layer)
  {
    std::vector<Gauge> gauges;
    for (const Sweep &sweep : problem.sweeps[layer])
      for (std::size_t number = 0; number < sweep.segments.size(); ++number)
        gauges.emplace_back(problem.setup, problem.goal, part, layer, sweep, number);
    return gauges;
  }
} // namespace saiga
