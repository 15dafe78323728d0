#pragma once

#include <saiga/postprocess/scene.h>
#include <saiga/windows/time_stepping/time_slab.h>

#include <functional>
#include <mutex>

namespace saiga
{
  /// A view that may show a coarser level than the accuracy asks for.
  class LimitedView : public View
  {
  public:
    /// The temperature in K at a @p point and a @p time, if it is shown on a coarser level than it
    /// should be.
    virtual std::optional<double>
    shortfall(const Vec3 &point, const Location &location, double time) const = 0;
  };

  /// Some or all of a TimeSlab, as a scene. The time slab is not solved unless somebody looks.
  class WindowScene : public Scene
  {
  public:
    /// The argument tells whether all ranks make the call.
    using MakeSlab = std::function<std::unique_ptr<TimeSlab>(bool)>;

    /// The scenes of a layer keep their space() in one @p drawing. Without that, they have none.
    WindowScene(double                           start,
                double                           end,
                bool                             is_last,
                const Hierarchy                 &hierarchy,
                std::shared_ptr<const BuiltPart> built,
                MakeSlab                         make_slab,
                std::unique_ptr<Space>          *drawing = nullptr);

    /// Solves level 0 now, on all ranks together.
    void
    prepare() const
    {
      slab(true);
    }

    std::unique_ptr<View>
    view(const ViewRequest &look) const override;

    /// The finest level that may be solved at a place.
    using Limit = std::function<int(const Location &)>;

    std::unique_ptr<LimitedView>
    limited_view(const ViewRequest &look, Limit limit) const;

    std::vector<Pulse>
    pulses(double time) const override;

    void
    set_pulses(TimeStep &step) const override;

    double
    end_of_step(double time) const override;

    const Space &
    space() const override;

    /// The number of windows that this rank has solved for the scene.
    std::int64_t
    n_solutions() const
    {
      return solved ? solved->n_solutions.load() : 0;
    }

    const Hierarchy                       &hierarchy;
    const std::shared_ptr<const BuiltPart> built;

  private:
    const TimeSlab &
    slab(bool is_collective = false) const;

    MakeSlab                          make_slab;
    std::unique_ptr<Space>           *cells;
    mutable std::once_flag            once;
    mutable std::unique_ptr<TimeSlab> solved;
  };

  /// Cells like those of level 0 on the part up to a layer, to draw it with. Collective.
  std::unique_ptr<Space>
  space_for_drawing(const Hierarchy &hierarchy, const BuiltPart &built);
} // namespace saiga
