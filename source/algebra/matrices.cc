#include <saiga/algebra/matrices.h>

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
} // namespace saiga
