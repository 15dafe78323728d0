#pragma once

#include <saiga/postprocess/temperature_field.h>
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

    /// T̂ - T_c at A, and then at the points of the walls. With `Study/Exact solution`, it is T -
    /// T_c.
    using Values = std::vector<double>;

    Values
    values(const TemperatureField &field, double time) const;

    /// The exact ones, where they are known.
    std::optional<Values>
    exact_values(double time) const;

    /// `point_error`, and the relative L2 norm `wall_error`.
    Json
    errors(const Values &found, const Values &reference) const;

    /// The relative L2 norm over the part of the error of T - T_c, if `Study/Exact solution` is
    /// given. Collective.
    std::optional<double>
    volume_error(const TemperatureField &field, double time) const;

    /// `flux_residual`, the fluxes along the rim, and the temperatures on the top around their
    /// peak.
    Json
    profiles(const TemperatureField &field, double time) const;

  private:
    const Case &setup;
    /// The user's exact solution, less T_c.
    std::optional<DataFunction>   exact;
    std::vector<WallSurvey::Spot> points;
    std::vector<Vec3>             rim;
    double                        wall_distance;
  };
} // namespace saiga
