#pragma once

#include <pugixml.hpp>

#include <map>
#include <memory>
#include <optional>
#include <set>

#include "solid_model.h"

struct zip;

/// The archive of a 3MF file, and the XML in it.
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

  /// An attribute of @p node in single precision, as 3MF has it. If there is none, it is @p
  /// otherwise. The errors of these three functions name no place.
  double
  number(const Node &node, const char *name, std::optional<double> otherwise = {});

  /// The one of the @p vertices that an attribute of @p node refers to.
  std::size_t
  vertex_index(const Node &node, const char *name, const std::vector<Vec3> &vertices);

  /// The transform of an item or a component.
  Placement
  placement_of(const Node &node);
} // namespace saiga::three_mf
