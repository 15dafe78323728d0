#include <saiga/postprocess/scenes/step_scene.h>

#include <atomic>

#include "split_field.h"

namespace saiga
{
  namespace
  {
    class StepView : public View
    {
    public:
      StepView(const StepScene &scene, const ViewRequest &request)
        : scene(scene)
        , beam(beam_of(scene.problem, scene.young, scene.layer, request))
        , heat(scene.young,
               {request.region.size().x >= 0 ? request.region : scene.part.bounding_box(),
                request.start,
                request.end},
               beam.get(),
               scene.ramp)
      {}

      std::unique_ptr<Course>
      course(const Vec3 &point, const double tolerance) const override
      {
        const auto location = scene.part.locate(point, tolerance);
        return location ? course_in(point, scene.space().locate(*location)) : nullptr;
      }

      std::unique_ptr<Course>
      course_in(const Vec3 &point, const CellPoint &place) const override;

      /// Points come in clusters, so each thread keeps the cells that it saw last.
      const Solution::Cell &
      coefficients(const int cell) const
      {
        struct Entry
        {
          std::size_t    view = 0;
          int            cell = -1;
          Solution::Cell coefficients{};
        };

        thread_local std::vector<Entry> cache(251);
        Entry                          &entry = cache[cell % cache.size()];
        if (entry.view != serial || entry.cell != cell)
          {
            entry.view = serial;
            entry.cell = cell;
            scene.solution()->gather(cell, entry.coefficients);
          }
        return entry.coefficients;
      }

      const StepScene                      &scene;
      const std::unique_ptr<ContinuousBeam> beam;
      const NearHeat                        heat;

    private:
      static inline std::atomic<std::size_t> n_made = 0;
      const std::size_t                      serial = ++n_made;
    };

    class StepCourse final : public SplitCourse
    {
    public:
      StepCourse(const StepView &view, const Vec3 &point, const CellPoint &place)
        : SplitCourse(view.heat, point)
        , view(view)
        , step(view.scene.solution()->step)
        , place(place)
      {
        NodeValues shapes;
        view.scene.space().element(place.cell).values(place.unit, shapes);
        smooth = view.scene.solution()->combine(shapes, view.coefficients(place.cell));
      }

      Reading
      at(const double time) override
      {
        return reading(heat.at(point, time), smooth.at(step.share_at(time)), rate(time), time);
      }

      Sample
      correction(const double time) override
      {
        const Element         element = view.scene.space().element(place.cell);
        const Solution::Cell &nodes   = view.coefficients(place.cell);
        NodeValues            values;
        for (int n = 0; n < element.n_nodes(); ++n)
          values[n] = nodes[n].at(step.share_at(time));
        const auto [value, gradient] = element.field(values, place.unit);
        return remainder({value, gradient, rate(time)}, time);
      }

    private:
      double
      rate(const double time) const
      {
        return step.length == 0 ? 0 : smooth.slope(step.share_at(time)) / step.length;
      }

      double
      ripple(const double time) const override
      {
        return heat.ripple(point, time, view.scene.ramp);
      }

      const StepView &view;
      const TimeStep &step;
      CellPoint       place;
      Parabola        smooth;
    };

    std::unique_ptr<Course>
    StepView::course_in(const Vec3 &point, const CellPoint &place) const
    {
      return std::make_unique<StepCourse>(*this, point, place);
    }
  } // namespace

  StepScene::StepScene(const Problem       &problem,
                       const RecentSources &young,
                       const Solution      &step,
                       const int            layer,
                       const double         ramp)
    : Scene(step.step.start,
            step.step.end,
            step.step.length == 0,
            layer,
            step.space->part(),
            problem.material)
    , problem(problem)
    , young(young)
    , ramp(ramp)
    , solved(step)
  {}

  std::unique_ptr<View>
  StepScene::view(const ViewRequest &request) const
  {
    return std::make_unique<StepView>(*this, request);
  }

  std::vector<Pulse>
  StepScene::pulses(const double time) const
  {
    return pulses_at(problem, young, *this, time);
  }

  void
  StepScene::set_pulses(TimeStep &step) const
  {
    young.set_pulses(problem.trains, part.bounding_box(), step);
  }
} // namespace saiga
