#pragma once

#include <saiga/geometry/outline.h>

#include <memory>
#include <optional>

namespace saiga
{
  /// An outline, drawn up between two heights.
  struct Slab
  {
    double                         bottom, top;
    std::shared_ptr<const Outline> outline;
  };

  /// A solid of slabs that lie on each other, as a slicer describes it.
  class Stack
  {
  public:
    /// Joins the neighbours that have the same outline.
    explicit Stack(const std::vector<Slab> &layers);

    /// From the bottom up.
    const std::vector<Slab> &
    slabs() const
    {
      return list;
    }

    const Box &
    bounding_box() const
    {
      return box;
    }

    double
    volume() const;
    Stack
    up_to(double z) const;

    /// Heights that differ by less are the same.
    double
    slack() const
    {
      return 1e-7 * box.diameter();
    }

    /// The first slab that reaches above @p from, and the first that starts at or above @p to.
    std::pair<std::size_t, std::size_t>
    slabs_between(double from, double to) const;

    /// @p point itself, or the nearest point of the solid if that is within @p tolerance.
    std::optional<Vec3>
    snap(const Vec3 &point, double tolerance) const;

    /// False only if the box is surely outside.
    bool
    may_touch(const Box &other) const;

  private:
    std::vector<Slab> list;
    Box               box;
  };
} // namespace saiga
