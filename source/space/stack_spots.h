#pragma once

#include <saiga/space/wall_survey.h>

#include <functional>

namespace saiga
{
  /// A spot stands for a piece of wall that is at most this share of its distance from the path.
  /// Cells are a share of that distance too, so it changes little within a piece.
  constexpr double spot_size_share = 0.4;

  /// Points of a stack's surface other than the top, a few to each of their distances from the
  /// path. @p add takes each.
  void
  sample_stack(const Stack                                         &stack,
               const std::function<double(const Vec3 &)>           &distance_to_path,
               const std::function<void(const WallSurvey::Spot &)> &add);
} // namespace saiga
