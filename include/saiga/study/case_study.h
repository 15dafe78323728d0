#pragma once

#include <saiga/simulation/results.h>
#include <saiga/study/gauge.h>

#include <list>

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

    /// The case's entry in study.json.
    Json
    run();

    /// The files in Study/More cases.
    std::vector<std::string> more_cases;

    /// The entries of Study/Refinements that have runs, such as "local" or "adaptive residual".
    std::vector<std::string> strategies;

  private:
    /// Its size is the wall cell size, or for an adaptive run the accuracy.
    struct Trial
    {
      Parameters  parameters;
      std::string strategy;
      double      size;
    };

    void
    add_strategy(const std::string &entry);

    bool
    attempt(Trial &trial);

    Parameters          parameters;
    PreparedCase        prepared;
    StudyGauge          gauge;
    std::vector<double> times;
    double              dof_limit;
    std::string         paper;

    std::list<std::list<Trial>> series;
    /// For each run, one for each time.
    std::vector<Json>               rows;
    std::vector<StudyGauge::Values> values;
    /// Why the last run was refused, other than for its size.
    std::string refusal;
  };
} // namespace saiga
