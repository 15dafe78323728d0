#pragma once

#include <saiga/simulation/results.h>
#include <saiga/study/gauge.h>
#include <saiga/study/strategy.h>

namespace saiga
{
  /// The runs of one case in a study.
  class CaseStudy
  {
  public:
    /// Checks the case and all runs' settings.
    explicit CaseStudy(const Parameters &given);

    const Case &
    setup() const
    {
      return *prepared.setup;
    }

    /// The files in Study/More cases.
    const std::vector<std::string> &
    more_cases() const
    {
      return others;
    }

    /// Those that have runs, in the order of Study/Refinements.
    const std::vector<Strategy> &
    strategies() const
    {
      return compared;
    }

    /// The case's entry in study.json.
    Json
    run();

  private:
    /// One run. Its size is the wall cell size, or for an adaptive run the accuracy.
    struct Trial
    {
      std::string basis, degree;
      Strategy    strategy;
      double      size;
    };

    void
    add_strategy(const Strategy &strategy);
    void
    add_series(const std::string &basis, const Strategy &strategy);
    Parameters
    parameters_of(const Trial &trial) const;
    bool
    attempt(const Trial &trial);
    std::size_t
    best_row() const;

    Parameters                      parameters;
    PreparedCase                    prepared;
    StudyGauge                      gauge;
    std::vector<double>             times;
    double                          dof_limit;
    std::string                     paper;
    std::vector<std::string>        others;
    std::vector<Strategy>           compared;
    std::vector<std::vector<Trial>> series;
    /// For each run, one for each time.
    std::vector<Json>               rows;
    std::vector<StudyGauge::Values> values;
    /// Why the last run was refused, other than for its size.
    std::string refusal;
  };
} // namespace saiga
