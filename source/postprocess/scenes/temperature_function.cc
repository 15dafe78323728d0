#include <saiga/postprocess/temperature_function.h>

#include <fmt/format.h>

namespace saiga
{
  namespace
  {
    /// How far outside the part a point may lie, as a share of its diameter. A circle of 50
    /// straight edges keeps within that.
    constexpr double share_outside = 1e-3;
  } // namespace

  TemperatureFunction::TemperatureFunction(const Scene &scene, const double time, const double rise)
    : scene(scene)
    , rise(rise)
    , tolerance(share_outside * scene.part.bounding_box().diameter())
  {
    if (!(rise > 0))
      throw std::invalid_argument("the rise of a TemperatureFunction must be positive.");
    look_at(time);
  }

  void
  TemperatureFunction::set_time(const double time)
  {
    look_at(time);
  }

  void
  TemperatureFunction::look_at(const double wanted)
  {
    if (const double slack = 2 * time_slack(scene.end);
        !(wanted >= scene.start - slack && wanted <= scene.end + slack))
      throw std::domain_error(
        fmt::format("the temperature is known from {:g} to {:g} s here, and not at {:g} s.",
                    scene.start,
                    scene.end,
                    wanted));
    const double within = std::clamp(wanted, scene.start, scene.end);
    dealii::Function<3>::set_time(within);
    view = scene.view({within, within, rise});
  }

  bool
  TemperatureFunction::contains(const dealii::Point<3> &point) const
  {
    return view->course({point[0], point[1], point[2]}, tolerance) != nullptr;
  }

  std::unique_ptr<Course>
  TemperatureFunction::course(const dealii::Point<3> &point) const
  {
    const Vec3              place{point[0], point[1], point[2]};
    std::unique_ptr<Course> found = view->course(place, tolerance);
    if (!found)
      throw std::domain_error(
        fmt::format("the point {} m is outside the part as it is built at t = {:g} s.",
                    to_string(place),
                    get_time()));
    return found;
  }

  double
  TemperatureFunction::value(const dealii::Point<3> &point, const unsigned int /*component*/) const
  {
    return course(point)->at(get_time()).temperature();
  }

  dealii::Tensor<1, 3>
  TemperatureFunction::gradient(const dealii::Point<3> &point,
                                const unsigned int /*component*/) const
  {
    const std::unique_ptr<Course> found = course(point);
    const Vec3 slope = (found->analytic(get_time()) + found->correction(get_time())).gradient;
    return dealii::Point<3>(slope.x, slope.y, slope.z);
  }
} // namespace saiga
