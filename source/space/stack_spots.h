#pragma once

#include <saiga/space/wall_survey.h>

#include <functional>

namespace saiga
{
  /// Points of a stack's surface other than the top, a few to each of their distances from the
  /// path. @p add takes each.
  void
  sample_stack(const Stack                                         &stack,
               const std::function<double(const Vec3 &)>           &distance_to_path,
               const std::function<void(const WallSurvey::Spot &)> &add);
} // namespace saiga
