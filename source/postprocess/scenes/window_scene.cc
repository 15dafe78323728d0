#include <saiga/analytic/materials/kirchhoff.h>
#include <saiga/base/system/machine.h>
#include <saiga/postprocess/scenes/window_scene.h>
#include <saiga/windows/level_selector.h>

#include "split_field.h"

namespace saiga
{
  namespace
  {
    class WindowCourse : public Course
    {
    public:
      /// A loose look serves for temperatures that are further than @p band from the @p threshold.
      WindowCourse(std::shared_ptr<const LevelSelector> selector,
                   const LevelSelector::Site           &site,
                   const Material                      &material,
                   const std::optional<double>          threshold,
                   const double                         band)
        : selector(std::move(selector))
        , site(site)
        , material(material)
        , threshold(threshold)
        , band(band)
      {}

      Reading
      at(const double time) override
      {
        const Sample young = selector->heat.at(site.point, time);
        const auto   read  = [&](const Kept &kept) -> Reading {
          const auto [value, rate] =
            kept.spot ? kept.spot->solution->at(kept.spot->means.data(), time) : std::pair(0., 0.);
          return reading_of(material, young, value, rate, time, [&] { return ripple(kept, time); });
        };
        if (threshold)
          if (const Reading rough = read(moved_to(time, true));
              !loose.is_loose() || std::abs(rough.temperature() - *threshold) > band)
            return rough;
        return read(moved_to(time, false));
      }

      Sample
      analytic(const double time) override
      {
        return selector->heat.at(site.point, time, true);
      }

      Sample
      correction(const double time) override
      {
        const Kept  &kept   = moved_to(time, false);
        const auto  &spot   = kept.spot;
        const Sample smooth = spot ? spot->solution->sample(spot->place, time) : Sample();
        return correction_of(
          material, smooth, [&] { return analytic(time); }, [&] { return ripple(kept, time); });
      }

      std::optional<double>
      shortfall(const double time)
      {
        moved_to(time, false);
        return site.is_short ? std::optional(at(time).temperature()) : std::nullopt;
      }

    private:
      /// It has no spot at the start of a run, and for a speck of the part that is too small for
      /// any cell. All of T̃ is ripple then.
      struct Kept
      {
        std::optional<TimeSlab::LocalCorrection> spot;

        bool
        holds(const double time) const
        {
          return spot && time >= spot->start && time <= spot->end;
        }

        bool
        is_loose() const
        {
          return spot && spot->is_loose;
        }
      };

      double
      ripple(const Kept &kept, const double time) const
      {
        return kept.spot ? selector->heat.ripple(
                             site.point,
                             time,
                             selector->slab.hierarchy.ramp(kept.spot->solution->layout().level)) :
                           selector->heat.at(site.point, time).value;
      }

      const Kept &
      moved_to(const double time, const bool is_loose)
      {
        Kept &kept = is_loose || (loose.holds(time) && !loose.is_loose()) ? loose : close;
        if (!kept.holds(time))
          kept.spot = selector->spot(site, time, is_loose);
        return kept;
      }

      std::shared_ptr<const LevelSelector> selector;
      LevelSelector::Site                  site;
      const Material                      &material;
      std::optional<double>                threshold;
      double                               band;
      Kept                                 loose, close;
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
            slab, look.region, look.start, look.end, rise, beam.get());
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
          slab.hierarchy.material,
          look.threshold,
          2 * LevelSelector::looseness * slab.hierarchy.scales.accuracy * look.rise);
      }

      /// The cubes count down from the top.
      std::shared_ptr<const LevelSelector>
      cube_at(const Vec3 &point) const
      {
        const double top = built.part()->top();
        const Vec3   index{std::floor(point.x / width),
                         std::floor(point.y / width),
                         std::floor(std::max(top - point.z, 0.) / width)};
        return cubes.get(
          {std::int64_t(index.x), std::int64_t(index.y), std::int64_t(index.z)},
          [&] {
            const Vec3 lower{index.x * width, index.y * width, top - (index.z + 1) * width};
            return LevelSelector(slab,
                                 {lower, lower + Vec3{width, width, width}},
                                 look.start,
                                 look.end,
                                 rise,
                                 beam.get());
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
    : Scene(start, end, is_last, given->layer(), *given->part(), hierarchy.material)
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
      step.pulses = slab().young.during(
        hierarchy.trains, part.bounding_box(), step.start, step.end, step.n_fresh);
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
    return std::make_unique<Space>(built.part(),
                                   even_cells(*built.part(), linear, hierarchy.levels.size(0)),
                                   linear.basis,
                                   linear.degree);
  }
} // namespace saiga
