#pragma once

#include <pugixml.hpp>

#include <map>
#include <memory>
#include <set>

#include "facets.h"

struct zip;

/// The archive of a 3MF file, and what the XML in it says of its objects.
namespace saiga::three_mf
{
  using Node = pugi::xml_node;

  /// A member of the archive that holds objects. The names of its elements and attributes have lost
  /// their prefixes, but for those of extensions that have no bearing on the shape.
  struct Model
  {
    /// The file's name, for messages. That of a further model includes its path.
    std::string place;
    Node        root;
    /// In metres.
    double              unit;
    std::map<int, Node> resources;
  };

  /// Unpacks and parses each member when it is first asked for.
  class Package
  {
  public:
    /// The @p bytes must outlive this.
    Package(const std::string &bytes, std::string name);

    /// The outermost element of the member at @p path, or an empty node if there is no such member.
    Node
    find(const std::string &path);

    /// The model with the build.
    const Model &
    root_model();

    /// The model at @p path. It is refused if it needs an extension that is not read.
    const Model &
    model(const std::string &path);

  private:
    std::string
    unpack(std::uint64_t index, const std::string &path);

    std::string                                name;
    std::unique_ptr<zip, void (*)(zip *)>      archive;
    std::uint64_t                              unpacked_bytes = 0;
    std::map<std::int64_t, pugi::xml_document> documents;
    std::map<Node, Model>                      models;
  };

  /// The transform of an item or a component. This and the shapes below are in the unit of their
  /// model, and their errors name no place.
  Placement
  placement_of(const Node &node);

  /// The facets of a <mesh>, and its beams and balls before they are clipped.
  std::pair<std::vector<Triangle>, BeamLattice>
  shape_of(const Node &mesh);

  /// The upright walls of the slice stack with this @p id. Their sections are its polygons.
  std::vector<Triangle>
  walls_of_slices(Package &package, const Model &model, int id);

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
