#pragma once

#include <saiga/optimization/gauge.h>

namespace saiga
{
  /// The pool behind one Segment.
  struct DepthSample
  {
    Gauge::Kind kind;

    /// In W.
    float power;

    /// In m: the depth that the gauge stands for, and that of the pool.
    float target, depth;
  };

  /// What a simulation shows of one layer.
  struct LayerSurvey
  {
    /// One for each segment, sweep after sweep.
    std::vector<DepthSample> samples;

    /// The highest temperature of its top when the next layer appears, in K, or 0 for the last.
    double hottest = 0;
  };

  /// Simulates a case from its start, and measures the pool behind each segment. The sweeps need
  /// only fit its path in time. @p activity is for the line of progress, and TrialRun::read()
  /// explains @p is_fine. Collective.
  std::vector<LayerSurvey>
  survey(const PathProblem &problem, const std::string &activity, bool is_fine);
} // namespace saiga
