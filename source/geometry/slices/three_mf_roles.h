#pragma once

#include "three_mf_package.h"

namespace saiga::three_mf
{
  /// What a slicer does with a volume of an object. A helper only changes settings or supports.
  enum class Role
  {
    part,
    cutter,
    helper
  };

  /// The roles that PrusaSlicer, Bambu Studio and their kin list beside the root model.
  class Roles
  {
  public:
    explicit Roles(Package &package);

    /// Those of the first @p count triangles of the object with this @p id.
    std::vector<Role>
    of_triangles(int id, std::size_t count) const;

    /// The <component>s of that object, each with its role.
    std::vector<std::pair<Node, Role>>
    of_components(int id, const Node &components) const;

  private:
    /// By their objects. Each names a range of triangles, or else the object that a component
    /// refers to.
    std::multimap<int, Node> volumes;
  };

  /// Whether Cura has marked the @p object as a helper.
  bool
  is_helper(const Node &object);
} // namespace saiga::three_mf
