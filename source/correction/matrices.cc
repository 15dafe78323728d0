#include <saiga/correction/matrices.h>

namespace saiga
{
  std::vector<double>
  Matrices::times(const std::vector<double> &values, const std::vector<double> &x) const
  {
    std::vector<double> sums(size());
    for (int row = 0; row < size(); ++row)
      for (int at = starts[row]; at < starts[row + 1]; ++at)
        {
          sums[row] += values[at] * x[columns[at]];
          sums[columns[at]] += columns[at] != row ? values[at] * x[row] : 0;
        }
    return sums;
  }

  NitscheTerms::NitscheTerms(const Element      &element,
                             const SurfacePoint &point,
                             const double        thinness)
  {
    const Jacobian rows = inverse(element.map(point.unit).jacobian);
    const Vec3     direction{
      dot(rows[0], point.area), dot(rows[1], point.area), dot(rows[2], point.area)};
    element.values(point.unit, values);
    element.slopes(point.unit, direction, slopes);
    // The trace inequality has (p + 1)² over the cell's height. The factor covers distorted cells.
    // In a cut cell, some points have negative weights.
    penalty = std::copysign(4 * std::pow(element.degree() + 1, 2) * thinness * norm(direction),
                            -point.area.z);
  }
} // namespace saiga
