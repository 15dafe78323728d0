#pragma once

#include <saiga/base/parameters.h>
#include <saiga/postprocess/output_times.h>
#include <saiga/postprocess/process.h>
#include <saiga/postprocess/scene.h>
#include <saiga/scan/pulse_trains.h>

namespace saiga
{
  /// The column time_s of the file @p name: sorted, and each once. Refuses more than @p most.
  std::vector<double>
  read_probe_times(const std::string &name, double most);

  /// The times of the rows of probes.csv: those in a file, or the multiples of an interval. With
  /// the default interval, times around each probe's peaks join them.
  class ProbeTimes
  {
  public:
    static void
    declare_parameters(Parameters &parameters);

    /// Throws an InputError. @p process and @p points must outlive us.
    ProbeTimes(const Parameters        &parameters,
               const Process           &process,
               const std::vector<Vec3> &points);

    /// The first from @p time on, not counting those around peaks, or infinity.
    double
    next(double time) const;

    /// Calls @p use with the times that fall in a scene, in order, and a bounded number at a time.
    void
    take(const Scene &scene, const std::function<void(const std::vector<double> &)> &use);

    Json
    save() const;

    void
    restore(const Json &saved);

  private:
    const Process           &process;
    const std::vector<Vec3> &points;
    OutputTimes              multiples;
    std::vector<double>      listed;

    /// Only for the default interval.
    std::optional<PulseTrains> trains;
    double                     interval = 0, miss = 0;
    int                        layer = -1;
  };
} // namespace saiga
