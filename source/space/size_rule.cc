#include <saiga/space/size_rule.h>

namespace saiga
{
  namespace
  {
    /// Beyond the nearest walls, cells of a chosen size grow with this power of the distance, so
    /// that those far off add little to the error and to the count.
    constexpr double growth_power = 1.5;

    /// A cell grows by at most this share of the distance, which keeps neighbours within a factor
    /// of two.
    constexpr double steepest_growth = 0.6;
  } // namespace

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
    return std::min(chosen_size * std::pow(far / near, growth_power),
                    chosen_size + steepest_growth * (far - near));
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
