#include <saiga/postprocess/scene.h>

namespace saiga
{
  namespace
  {
    class StepCourse : public Course
    {
    public:
      StepCourse(const TemperatureField &field, const Vec3 &point, const CellPoint &place)
        : field(field)
        , point(point)
        , place(place)
        , course(field.course(point, place))
      {}

      Reading
      at(const double time) override
      {
        const auto [value, rate] = course.at(time);
        const double smooth      = course.correction_at(time);
        return {value - smooth, smooth, rate};
      }

      Sample
      analytic(const double time) override
      {
        return field.analytic(point, time);
      }

      Sample
      correction(const double time) override
      {
        return field.correction(place, time);
      }

    private:
      const TemperatureField  &field;
      Vec3                     point;
      CellPoint                place;
      TemperatureField::Course course;
    };

    class StepView : public View
    {
    public:
      explicit StepView(const TemperatureField &field)
        : field(field)
      {}

      std::unique_ptr<Course>
      course(const Vec3 &point, const double tolerance) const override
      {
        const auto place = field.locate(point, tolerance);
        return place ? std::make_unique<StepCourse>(field, point, *place) : nullptr;
      }

    private:
      const TemperatureField &field;
    };
  } // namespace

  StepScene::StepScene(const TemperatureField &field)
    : Scene(field.start(), field.end(), field.is_last(), field.layer(), field.part())
    , step(field)
  {}

  std::unique_ptr<View>
  StepScene::view(const Look & /*look*/) const
  {
    return std::make_unique<StepView>(step);
  }
} // namespace saiga
