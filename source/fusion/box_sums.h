#pragma once

#include <saiga/fusion/square_map.h>

namespace saiga
{
  /// What some columns and some arrivals of a beam add to a Square. Units are SI.
  struct SquareSums
  {
    /// Its CellRange::number() among the squares of the request.
    std::size_t number = 0;

    double area = 0, fused_area = 0, volume = 0, greatest_depth = 0;
    double arrivals = 0, preheat_sum = 0, preheat = 0, time = 0, aspect = 0;

    void
    add(const SquareSums &other);
  };

  /// Follows the beams around a @p box, and sums the columns whose middles lie in it.
  std::vector<SquareSums>
  sums_in_box(const ScanProblem &problem, const MapRequest &request, const Box &box);

} // namespace saiga
