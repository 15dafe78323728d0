#pragma once

#include <saiga/geometry/outline.h>

#include <map>
#include <optional>

namespace saiga
{
  /// A polyline of a layer, as a file gives it.
  struct RawContour
  {
    std::vector<Vec3> points;
    /// 1 if it is said to be an outline, -1 for a hole, and 0 if that is not known.
    int sense = 0;
    /// Whether it is the section of a closed surface whose facets all agree on that.
    bool bounds_body = false;
  };

  /// Makes outlines from contours as slicers really write them. It mends what has one plain
  /// meaning, and refuses the rest with its place.
  class ContourRepair
  {
  public:
    /// @p place names the file and the layer.
    Outline
    mend(std::vector<RawContour> contours, const std::string &place);

    void
    note(const std::string &what, const std::string &place, const Vec3 &point);

    /// One warning for each kind of repair.
    void
    warn() const;

  private:
    std::vector<RawContour>
    close(std::vector<RawContour> contours, double size, const std::string &place);

    /// The first place of each kind, and the count.
    std::map<std::string, std::pair<std::string, int>> repairs;
  };
} // namespace saiga
