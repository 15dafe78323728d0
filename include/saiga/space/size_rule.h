#pragma once

#include <saiga/space/discretization.h>
#include <saiga/space/wall_survey.h>

namespace saiga
{
  /// The one meshing rule: the size of a cell follows from its image distance D, the shortest way
  /// to the path by way of a wall. By default it is a fixed share of D, which gives every point
  /// the same relative accuracy. A chosen wall cell size holds up to the typical distance of the
  /// walls, and grows with D^1.5 beyond, so that all cells shrink with it. A uniform mesh has
  /// the size of the nearest wall everywhere.
  class SizeRule
  {
  public:
    SizeRule(const WallSurvey &survey, const Discretization &discretization);

    double
    at_distance(double image_distance) const;

    double
    at(const Block &block) const
    {
      return at_distance(survey.image_distance(block));
    }

    double
    wall_size() const
    {
      return at_distance(survey.typical_distance());
    }

    /// Less than any mesh that follows the rule has, and quick to compute.
    double
    least_cell_count() const;

  private:
    const WallSurvey &survey;
    double            chosen_size, ratio, largest;
    /// All cells are sized as if they were at most so far away.
    double farthest = infinity;
  };
} // namespace saiga
