#include <saiga/analytic/point_source_function.h>

namespace saiga
{
  PointSourceFunction::PointSourceFunction(const std::vector<Pulse> &pulses,
                                           const Material           &material)
    : sum(pulses, material)
    , diffusivity(material.diffusivity())
  {}

  Sample
  PointSourceFunction::sample(const dealii::Point<3> &point) const
  {
    return sum.at({point[0], point[1], point[2]}, get_time());
  }

  double
  PointSourceFunction::value(const dealii::Point<3> &point, const unsigned int /*component*/) const
  {
    return sample(point).value;
  }

  dealii::Tensor<1, 3>
  PointSourceFunction::gradient(const dealii::Point<3> &point,
                                const unsigned int /*component*/) const
  {
    const Vec3 slope = sample(point).gradient;
    return dealii::Point<3>(slope.x, slope.y, slope.z);
  }

  double
  PointSourceFunction::laplacian(const dealii::Point<3> &point,
                                 const unsigned int /*component*/) const
  {
    return sample(point).rate / diffusivity;
  }
} // namespace saiga
