#include <saiga/space/size_rule.h>

namespace saiga
{
  SizeRule::SizeRule(const WallSurvey &survey, const Discretization &discretization)
    : survey(survey)
    , chosen_size(discretization.wall_cell_size)
    , ratio(discretization.size_ratio())
    , largest(discretization.largest_cell_size)
  {
    if (discretization.refinement == Refinement::uniform)
      for (const WallSurvey::Spot &spot : survey.spots())
        farthest = std::min(farthest, spot.distance);
  }

  double
  SizeRule::at_distance(double image_distance) const
  {
    image_distance = std::min(image_distance, farthest);
    if (chosen_size == 0)
      return std::min(ratio * image_distance, largest);
    const double near = survey.typical_distance(), far = std::max(image_distance, near);
    return std::min(chosen_size * std::pow(far / near, 1.5), chosen_size + 0.6 * (far - near));
  }

  double
  SizeRule::least_cell_count() const
  {
    double count = 0;
    for (const WallSurvey::Spot &spot : survey.spots())
      {
        const double size = at_distance(spot.distance);
        count += spot.area / (size * size) * std::max(0.5, 0.25 * spot.distance / size);
      }
    return count;
  }
} // namespace saiga
