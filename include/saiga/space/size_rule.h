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
    /// The rule for the settings in @p discretization. @p survey must outlive it.
    SizeRule(const WallSurvey &survey, const Discretization &discretization);

    /// The size of a cell at this @p image_distance, both in metres.
    double
    at_distance(double image_distance) const;

    /// The size that the rule asks of a cell at the place of @p block, in metres.
    double
    at(const Block &block) const
    {
      return at_distance(survey.image_distance(block));
    }

    /// The size of the cells at a wall that has the typical distance from the path, in metres.
    double
    wall_size() const
    {
      return at_distance(survey.typical_distance());
    }

    /// A lower bound on the number of cells of any mesh that follows the rule. It is quick to
    /// compute, so a hopeless mesh is refused before it is made.
    double
    least_cell_count() const;

  private:
    const WallSurvey &survey;
    double            chosen_size, ratio, largest;

    /// A cap on the image distance. For a uniform mesh it is that of the nearest wall.
    double farthest = infinity;
  };
} // namespace saiga
