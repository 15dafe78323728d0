#pragma once

#include <saiga/postprocess/scene.h>
#include <saiga/windows/loads/recent_sources.h>
#include <saiga/windows/problem.h>

namespace saiga
{
  /// One step on a whole-part level that needs no windows.
  class StepScene : public Scene
  {
  public:
    /// The first three arguments must outlive us. See NearHeat::ripple() for the @p ramp.
    StepScene(const Problem       &problem,
              const RecentSources &young,
              const Solution      &step,
              int                  layer,
              double               ramp);

    std::unique_ptr<View>
    view(const ViewRequest &request) const override;

    std::vector<Pulse>
    pulses(double time) const override;

    void
    set_pulses(TimeStep &step) const override;

    const Space &
    space() const override
    {
      return *solved.space;
    }

    const Solution *
    solution() const override
    {
      return &solved;
    }

    const Problem       &problem;
    const RecentSources &young;
    const double         ramp;

  private:
    const Solution &solved;
  };
} // namespace saiga
