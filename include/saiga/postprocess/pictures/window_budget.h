#pragma once

#include <saiga/postprocess/scene.h>

#include <set>

namespace saiga
{
  /// Bounds the windows that are solved for a picture of the whole part at one time. They are
  /// granted level by level, to the hottest places first. Elsewhere a coarser level is shown than
  /// the accuracy asks for. The choice does not depend on the threads or the ranks.
  struct WindowBudget
  {
    /// Without that, all windows are granted.
    bool is_bounded;

    /// Whether a view has been refused a window.
    bool was_short = false;

    /// The levels and keys of the tiles.
    std::set<std::pair<int, std::int64_t>> granted{};

    /// Scene::view() for some @p points, which may lie a @p tolerance outside the part. It may
    /// solve a @p share of the usual number of windows, besides those of earlier views. It must not
    /// outlive us. Collective, with windows.
    std::unique_ptr<View>
    view(const Scene             &scene,
         const ViewRequest       &request,
         const std::vector<Vec3> &points,
         double                   tolerance,
         double                   share);
  };
} // namespace saiga
