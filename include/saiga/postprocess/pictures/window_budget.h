#pragma once

#include <saiga/postprocess/scene.h>

#include <set>

namespace saiga
{
  /// Bounds the windows that are solved for a picture of the whole part at one time. They are
  /// granted level by level, to the hottest places first. Elsewhere a coarser level is shown than
  /// the accuracy asks for. The choice does not depend on the threads or the ranks.
  class WindowBudget
  {
  public:
    /// Unless it @p is_bounded, all windows are granted.
    explicit WindowBudget(const bool is_bounded)
      : is_bounded(is_bounded)
    {}

    /// Scene::view() for some @p points, which may lie a @p tolerance outside the part. It may
    /// solve a @p share of the usual number of windows, besides those of earlier views. It must not
    /// outlive us. Collective, with windows.
    std::unique_ptr<View>
    view(const Scene             &scene,
         const ViewRequest       &request,
         const std::vector<Vec3> &points,
         double                   tolerance,
         double                   share);

    /// Whether a view has been refused a window.
    bool
    was_short() const
    {
      return has_refused;
    }

  private:
    bool is_bounded, has_refused = false;

    /// The levels and keys of the tiles.
    std::set<std::pair<int, std::int64_t>> granted;
  };
} // namespace saiga
