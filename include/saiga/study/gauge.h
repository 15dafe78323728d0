#pragma once

#include <saiga/simulation/case.h>
#include <saiga/space/wall_survey.h>

namespace saiga
{
  /// Measures each run of a study at the same points.
  class StudyGauge
  {
  public:
    /// Point A is the first probe, and the flux is measured on the stretch of rim nearest to it.
    explicit StudyGauge(const Case &setup);

    /// T̂ - T_c at A, and then at the points of the walls.
    using Values = std::vector<double>;

    Values
    values(const TemperatureField &field, double time) const;

    /// The exact ones, where they are known.
    std::optional<Values>
    exact_values(double time) const;

    /// `point_error`, and the relative L2 norm `wall_error`.
    Json
    errors(const Values &found, const Values &reference) const;

    /// `flux_residual`, the fluxes along the rim, and the temperatures on the top around their
    /// peak.
    Json
    profiles(const TemperatureField &field, double time) const;

  private:
    const Case                   &setup;
    std::vector<WallSurvey::Spot> points;
    std::vector<Vec3>             rim;
    double                        wall_distance;
  };
} // namespace saiga
