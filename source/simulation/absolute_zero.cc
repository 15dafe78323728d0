#include "absolute_zero.h"

#include <saiga/postprocess/watcher.h>

#include <set>

#include "base/evenly_spread.h"

namespace saiga
{
  namespace
  {
    /// The guard looks so often at even times, and at as many of those at which a term changes.
    constexpr int n_looks = 16;

    /// A flux or a source that may take heat out.
    struct Sink
    {
      const Forcing::Term *term;
      bool                 is_on_top;
    };

    class AbsoluteZeroGuard : public Watcher
    {
    public:
      AbsoluteZeroGuard(const Case &setup, std::vector<Sink> given)
        : setup(setup)
        , sinks(std::move(given))
      {
        for (int look = 1; look <= n_looks; ++look)
          times.insert(setup.end_time * look / n_looks);
        // A part is coldest where a sink stops.
        for (const Sink &sink : sinks)
          {
            std::vector<double> ends;
            for (const Timeline::Piece &piece : sink.term->timeline.pieces)
              ends.push_back(std::min(piece.end, setup.end_time));
            for (const double end : evenly_spread(ends, n_looks))
              times.insert(end);
          }
      }

      double
      next_look(const double time) const override
      {
        const auto next = times.lower_bound(time - time_slack(time));
        return next == times.end() ? infinity : *next;
      }

      void
      watch(const Scene &scene) override
      {
        for (auto time = times.lower_bound(scene.start - time_slack(scene.start));
             time != times.end() && scene.has_reached(*time);
             ++time)
          for (const Sink &sink : sinks)
            check(scene, sink, std::clamp(*time, scene.start, scene.end));
      }

    private:
      /// A rough look finds the coldest of the points, and a close one judges it.
      void
      check(const Scene &scene, const Sink &sink, const double time) const
      {
        const auto rough = scene.view({time, time, infinity});
        Vec3       coldest;
        double     least = infinity;
        for (Vec3 point : sink.term->points)
          {
            point.z = sink.is_on_top ? scene.part.top() : point.z;
            if (const double found = rough->temperature(point, time).value_or(infinity);
                found < least)
              std::tie(least, coldest) = std::pair(found, point);
          }
        if (least == infinity)
          return;

        const double drop = setup.material.platform_temperature;
        least = *scene.view({time, time, drop, {coldest, coldest}})->temperature(coldest, time);
        if (least < -setup.discretization.accuracy * drop)
          refuse(
            sink.term->function.place,
            "it takes out more heat than the part has: at {} m and t = {:g} s, the temperature is {:.4g} K. Check its sign and its unit.",
            to_string(coldest),
            time,
            least);
      }

      const Case       &setup;
      std::vector<Sink> sinks;
      std::set<double>  times;
    };
  } // namespace

  std::unique_ptr<Postprocessor>
  guard_of_absolute_zero(const Case &setup)
  {
    std::vector<Sink> sinks;
    const auto        add = [&](const std::optional<Forcing::Term> &term, const bool is_on_top) {
      if (term && (term->timeline.is_ever_negative || term->function.n_components() > 1))
        sinks.push_back({&*term, is_on_top});
    };
    add(setup.forcing.source, false);
    for (BoundaryId id = 0; id < boundary_ids::count; ++id)
      if (!setup.forcing.fixes_temperature(id))
        add(setup.forcing.boundaries[id], id == boundary_ids::top);

    // With the platform at 0 K, as in the paper, all temperatures are rises.
    if (sinks.empty() || setup.material.platform_temperature == 0)
      return nullptr;
    return std::make_unique<AbsoluteZeroGuard>(setup, std::move(sinks));
  }
} // namespace saiga
