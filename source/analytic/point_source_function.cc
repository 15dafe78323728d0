#include <saiga/analytic/point_source_function.h>

namespace saiga
{
  PointSourceFunction::PointSourceFunction(const std::vector<Pulse> &pulses,
                                           const Material           &material)
    : material(material)
    , given(pulses)
    , sum(pulses, material)
  {}

  Sample
  PointSourceFunction::sample(const Vec3 &point, const double time) const
  {
    return sum.at(point, time);
  }

  std::vector<Pulse>
  PointSourceFunction::pulses_near(const Box & /*region*/, double /*start*/, double /*end*/) const
  {
    return given;
  }

  double
  PointSourceFunction::value(const dealii::Point<3> &point, const unsigned int /*component*/) const
  {
    return sample({point[0], point[1], point[2]}, get_time()).value;
  }

  dealii::Tensor<1, 3>
  PointSourceFunction::gradient(const dealii::Point<3> &point,
                                const unsigned int /*component*/) const
  {
    const Vec3 slope = sample({point[0], point[1], point[2]}, get_time()).gradient;
    return dealii::Point<3>(slope.x, slope.y, slope.z);
  }

  double
  PointSourceFunction::laplacian(const dealii::Point<3> &point,
                                 const unsigned int /*component*/) const
  {
    return sample({point[0], point[1], point[2]}, get_time()).rate / material.diffusivity();
  }

  Gaussians
  PointSourceFunction::time_integral(const Box &region, const double start, const double end) const
  {
    return saiga::time_integral(pulses_near(region, start, end), material, start, end);
  }
} // namespace saiga
