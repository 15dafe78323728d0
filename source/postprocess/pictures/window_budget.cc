#include <saiga/base/parallel/share_out.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/pictures/window_budget.h>
#include <saiga/postprocess/scenes/window_scene.h>

#include <boost/range/algorithm_ext/erase.hpp>

#include <map>

#include "base/sorting.h"

namespace saiga
{
  namespace
  {
    /// The number of windows that take one or two seconds. A finer accuracy allows more in
    /// proportion.
    double
    usual_windows(const Hierarchy &hierarchy)
    {
      // The cheapest are separable. A cut needs the whole band, and an alloy its iteration. So does
      // a patch that is no plan drawn straight up, whose cells are also integrated one by one.
      constexpr double separable = 320, banded = 100, costly = 16;

      const Part &part        = hierarchy.levels.part();
      bool        is_extruded = true;
      for (int patch = 0; patch < part.topology().n_patches(); ++patch)
        is_extruded = is_extruded && hierarchy.levels.posture(patch).is_extruded;
      return (hierarchy.nonlinear || !is_extruded ?
                costly :
                (part.stack() != nullptr ? banded : separable)) *
             std::max(1 / hierarchy.scales.coarseness, 1.);
    }

    using Tile = std::pair<int, std::int64_t>;

    Tile
    tile_for(const WindowScene &scene, const int level, const Location &location)
    {
      const Hierarchy &hierarchy = scene.hierarchy;
      return {level, hierarchy.levels.key(hierarchy.tiles(*scene.built).at(level, location))};
    }

    /// The finest level at a @p location whose tile is @p granted with all above it.
    int
    finest_level(const WindowScene &scene, const std::set<Tile> &granted, const Location &location)
    {
      int level = 0;
      while (level + 1 < scene.hierarchy.levels.count() &&
             granted.count(tile_for(scene, level + 1, location)) > 0)
        ++level;
      return level;
    }

    /// Neighbouring points need the same windows, so a thread takes many at a time.
    constexpr std::size_t grain = 64;

    struct Place
    {
      Vec3                    point;
      std::optional<Location> location;
      /// The tile that it asks for next, or one of level 0 for none.
      Tile wanted{};
    };

    /// Adds the tiles that some @p places need at a @p time to those that are @p granted, and takes
    /// them from what is @p left. Returns whether all have got theirs.
    bool
    grant(const WindowScene &scene,
          const LimitedView &view,
          const double       time,
          std::vector<Place> places,
          double            &left,
          std::set<Tile>    &granted)
    {
      bool has_all = true;
      while (!places.empty())
        {
          const auto shortfalls = share_out(places.size(), grain, [&](const std::size_t i) {
            const auto &[point, location, wanted] = places[i];
            const auto temperature =
              location ? view.shortfall(point, *location, time) : std::nullopt;
            return temperature ? std::vector{*temperature} : std::vector<double>();
          });

          std::map<Tile, double> hottest;
          for (std::size_t i = 0; i < places.size(); ++i)
            if (auto &[point, location, wanted] = places[i]; shortfalls[i].empty())
              wanted = {};
            else
              {
                wanted = tile_for(scene, finest_level(scene, granted, *location) + 1, *location);
                hottest[wanted] = std::max(hottest[wanted], shortfalls[i][0]);
              }

          // Each round leaves half of the budget to the finer levels.
          std::vector<std::pair<Tile, double>> chosen(hottest.begin(), hottest.end());
          sort_by(chosen, [](const auto &tile) { return -tile.second; });
          chosen.resize(std::min(chosen.size(), std::size_t(std::ceil(left / 2))));
          has_all = has_all && chosen.size() == hottest.size();
          left    = std::max(left - double(chosen.size()), 0.);
          for (const auto &[tile, temperature] : chosen)
            granted.insert(tile);

          boost::remove_erase_if(places,
                                 [&](const Place &one) { return granted.count(one.wanted) == 0; });
        }
      return has_all;
    }
  } // namespace

  std::unique_ptr<View>
  WindowBudget::view(const Scene             &scene,
                     const ViewRequest       &request,
                     const std::vector<Vec3> &points,
                     const double             tolerance,
                     const double             share)
  {
    // Of more points, about so many ask first. If they exhaust the budget, the others need not.
    constexpr std::size_t most_first = 50'000;

    const auto *const windows = dynamic_cast<const WindowScene *>(&scene);
    if (!is_bounded || windows == nullptr)
      return scene.view(request);

    auto       view     = windows->limited_view(request, [this, windows](const Location &location) {
      return finest_level(*windows, granted, location);
    });
    double     left     = share * usual_windows(windows->hierarchy);
    const auto grant_to = [&](const std::size_t stride) {
      std::vector<Place> places(points.size() / stride);
      parallel_for(places.size(), grain, [&](const std::size_t i) {
        places[i] = {points[i * stride], windows->built->locate(points[i * stride], tolerance)};
      });
      return grant(*windows, *view, request.start, std::move(places), left, granted);
    };
    if (const std::size_t stride = 1 + points.size() / most_first;
        (stride > 1 && !grant_to(stride)) || !grant_to(1))
      was_short = true;
    return view;
  }
} // namespace saiga
