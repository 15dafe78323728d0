#include <saiga/base/system/machine.h>
#include <saiga/postprocess/scenes/window_scene.h>
#include <saiga/windows/level_selector.h>

#include "split_field.h"

namespace saiga
{
  namespace
  {
    class WindowCourse final : public SplitCourse
    {
    public:
      /// A loose look serves for temperatures that are further than @p band from the @p threshold.
      WindowCourse(std::shared_ptr<const LevelSelector> selector,
                   const LevelSelector::Site           &site,
                   const std::optional<double>          threshold,
                   const double                         band)
        : SplitCourse(selector->heat, site.point)
        , selector(std::move(selector))
        , site(site)
        , threshold(threshold)
        , band(band)
      {}

      Reading
      at(const double time) override
      {
        const Sample young = heat.at(point, time);
        const auto   read  = [&](const Kept &spot) {
          const auto [value, rate] = spot ? spot->at(time) : std::pair(0., 0.);
          return reading(young, value, rate, time);
        };
        if (threshold)
          if (const Reading rough = read(moved_to(time, true));
              !(loose && loose->is_loose) || std::abs(rough.temperature() - *threshold) > band)
            return rough;
        return read(moved_to(time, false));
      }

      Sample
      correction(const double time) override
      {
        const Kept &spot = moved_to(time, false);
        return remainder(spot ? spot->solution->sample(spot->place, time) : Sample(), time);
      }

      std::optional<double>
      shortfall(const double time)
      {
        moved_to(time, false);
        return site.is_short ? std::optional(at(time).temperature()) : std::nullopt;
      }

    private:
      /// There is none at the start of a run, and for a speck of the part that is too small for any
      /// cell. All of T̃ is ripple then.
      using Kept = std::optional<LocalCorrection>;

      double
      ripple(const double time) const override
      {
        if (!*current)
          return heat.at(point, time).value;
        const int level = (*current)->solution->layout().level;
        return heat.ripple(point, time, selector->slab.hierarchy.ramp(level));
      }

      /// Makes the loose spot or the close one current, and good for a @p time.
      const Kept &
      moved_to(const double time, const bool is_loose)
      {
        const auto holds = [&](const Kept &spot) {
          return spot && time >= spot->start && time <= spot->end;
        };
        current = is_loose || (holds(loose) && !loose->is_loose) ? &loose : &close;
        if (!holds(*current))
          *current = selector->spot(site, time, is_loose);
        return *current;
      }

      std::shared_ptr<const LevelSelector> selector;
      LevelSelector::Site                  site;
      std::optional<double>                threshold;
      double                               band;
      Kept                                 loose, close, *current = nullptr;
    };

    /// Has a LevelSelector of the look's region, or else one for each cube of a grid that is looked
    /// at.
    class WindowView : public LimitedView
    {
    public:
      WindowView(const TimeSlab    &slab,
                 const BuiltPart   &built,
                 const ViewRequest &look,
                 WindowScene::Limit limit)
        : slab(slab)
        , built(built)
        , look(look)
        , limit(std::move(limit))
        , width(std::max(slab.hierarchy.resolution(0),
                         128 * slab.hierarchy.resolution(slab.hierarchy.levels.count() - 1)))
        , cubes(cache_budget(bytes_for_cubes))
      {
        const Material &material = slab.hierarchy.material;
        rise                     = material.transform && look.rise < infinity ?
                                     material.rise_of(material.platform_temperature + look.rise) :
                                     look.rise;

        beam = beam_of(slab.hierarchy, slab.young, slab.layer, look);
        if (look.region.size().x >= 0)
          whole = std::make_shared<const LevelSelector>(
            slab, SpaceTimeBox{look.region, look.start, look.end}, rise, beam.get());
      }

      std::unique_ptr<Course>
      course(const Vec3 &point, const double tolerance) const override
      {
        const auto location = built.locate(point, tolerance);
        // Within a limit, it need not find out whether it would go further.
        return location ? course_at({point, *location}, bool(limit)) : nullptr;
      }

      std::optional<double>
      shortfall(const Vec3 &point, const Location &location, const double time) const override
      {
        return course_at({point, location}, false)->shortfall(time);
      }

    private:
      static constexpr double bytes_for_cubes = 100e6, bytes_of_cube = 30e3;

      std::unique_ptr<WindowCourse>
      course_at(LevelSelector::Site site, const bool is_short) const
      {
        const Vec3 &point = site.point;
        site.is_short     = is_short;
        if (limit)
          site.finest = limit(site.location);
        return std::make_unique<WindowCourse>(
          whole && look.region.squared_distance(point) == 0 ? whole : cube_at(point),
          site,
          look.threshold,
          2 * LevelSelector::looseness * slab.hierarchy.scales.accuracy * look.rise);
      }

      /// The cubes count down from the top.
      std::shared_ptr<const LevelSelector>
      cube_at(const Vec3 &point) const
      {
        const double top = built.part->top();
        const Vec3   index{std::floor(point.x / width),
                         std::floor(point.y / width),
                         std::floor(std::max(top - point.z, 0.) / width)};
        return cubes.get(
          {std::int64_t(index.x), std::int64_t(index.y), std::int64_t(index.z)},
          [&] {
            const Vec3 lower{index.x * width, index.y * width, top - (index.z + 1) * width};
            const Box  cube{lower, lower + Vec3{width, width, width}};
            return LevelSelector(slab, {cube, look.start, look.end}, rise, beam.get());
          },
          [](const LevelSelector &) { return bytes_of_cube; });
      }

      const TimeSlab    &slab;
      const BuiltPart   &built;
      ViewRequest        look;
      WindowScene::Limit limit;
      double             width;

      /// The look's, as a Kirchhoff rise.
      double rise;

      std::unique_ptr<ContinuousBeam>      beam;
      std::shared_ptr<const LevelSelector> whole;
      LRUCache<LevelSelector>              cubes;
    };
  } // namespace

  WindowScene::WindowScene(const double                     start,
                           const double                     end,
                           const bool                       is_last,
                           const Hierarchy                 &hierarchy,
                           std::shared_ptr<const BuiltPart> given,
                           MakeSlab                         make_slab,
                           std::unique_ptr<Space> *const    drawing)
    : Scene(start, end, is_last, given->layer, *given->part, hierarchy.material)
    , hierarchy(hierarchy)
    , built(std::move(given))
    , make_slab(std::move(make_slab))
    , cells(drawing)
  {}

  const TimeSlab &
  WindowScene::slab(const bool is_collective) const
  {
    std::call_once(once, [&] { solved = make_slab(is_collective); });
    return *solved;
  }

  std::unique_ptr<View>
  WindowScene::view(const ViewRequest &look) const
  {
    return limited_view(look, nullptr);
  }

  std::unique_ptr<LimitedView>
  WindowScene::limited_view(const ViewRequest &look, Limit limit) const
  {
    return std::make_unique<WindowView>(slab(), *built, look, std::move(limit));
  }

  std::vector<Pulse>
  WindowScene::pulses(const double time) const
  {
    return pulses_at(hierarchy, slab().young, *this, time);
  }

  void
  WindowScene::set_pulses(TimeStep &step) const
  {
    if (slab().young.since < infinity)
      slab().young.set_pulses(hierarchy.trains, part.bounding_box(), step);
  }

  /// A step is a pulse interval in the light, and grows with a quarter of the time since then, or
  /// since the layer appeared.
  double
  WindowScene::end_of_step(const double time) const
  {
    double step = hierarchy.trains.laser.pulse_interval;
    while (time + step < end && time - 8 * step > hierarchy.path.layers[layer].start &&
           !hierarchy.trains.is_lit(time - 8 * step, time + 2 * step))
      step *= 2;
    return time + 1.001 * step < end ? time + step : end;
  }

  const Space &
  WindowScene::space() const
  {
    if (!*cells)
      *cells = space_for_drawing(hierarchy, *built);
    return **cells;
  }

  std::unique_ptr<Space>
  space_for_drawing(const Hierarchy &hierarchy, const BuiltPart &built)
  {
    Discretization linear;
    linear.basis  = Basis::lagrange;
    linear.degree = 1;
    return std::make_unique<Space>(built.part,
                                   even_cells(*built.part, linear, hierarchy.levels.size(0)),
                                   linear.basis,
                                   linear.degree);
  }
} // namespace saiga
