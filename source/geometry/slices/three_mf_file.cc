#include <saiga/base/error.h>
#include <saiga/base/strings.h>
#include <saiga/base/text_file.h>

#include <assimp/Importer.hpp>
#include <assimp/scene.h>
#include <minizip/unzip.h>
#include <pugixml.hpp>

#include <map>
#include <memory>

#include "facets.h"

namespace saiga
{
  namespace
  {
    pugi::xml_document
    read_member(const std::string &name, const std::string &member)
    {
      const std::unique_ptr<void, int (*)(unzFile)> zip(unzOpen64(name.c_str()), unzClose);
      if (!zip)
        refuse(name, "the zip archive of this 3MF file cannot be opened. Is it cut short?");
      constexpr int   in_any_case = 2;
      unz_file_info64 info;
      if (unzLocateFile(zip.get(), member.c_str(), in_any_case) != UNZ_OK ||
          unzGetCurrentFileInfo64(zip.get(), &info, nullptr, 0, nullptr, 0, nullptr, 0) != UNZ_OK)
        refuse(name, "this zip archive has no {}, so it is no 3MF file. Unpack it.", quote(member));
      if (info.uncompressed_size >= largest_file)
        refuse(name,
               "{} unpacks to {} MB, and the limit is {} MB.",
               quote(member),
               info.uncompressed_size >> 20,
               largest_file >> 20);
      std::string text(info.uncompressed_size, '\0');
      if (unzOpenCurrentFile(zip.get()) != UNZ_OK ||
          unzReadCurrentFile(zip.get(), text.data(), unsigned(text.size())) != int(text.size()) ||
          unzCloseCurrentFile(zip.get()) != UNZ_OK)
        refuse(name, "{} cannot be unpacked. The file is damaged.", quote(member));
      pugi::xml_document document;
      if (const auto result = document.load_buffer(text.data(), text.size()); !result)
        refuse(name, "byte {} of {}: {}.", result.offset, quote(member), result.description());
      return document;
    }

    pugi::xml_document
    read_model(const std::string &name)
    {
      const pugi::xml_document relations = read_member(name, "_rels/.rels");
      for (const pugi::xml_node &relation : relations.document_element())
        if (std::string_view(relation.attribute("Type").value()).find("/3dmodel") !=
            std::string::npos)
          {
            const std::string target = relation.attribute("Target").value();
            return read_member(name, target.substr(starts_with(target, "/") ? 1 : 0));
          }
      refuse(name, "this zip archive names no 3D model, so it is no 3MF file.");
    }

    double
    unit_of(const pugi::xml_node &model, const std::string &name)
    {
      const std::map<std::string, double> units{{"micron", 1e-6},
                                                {"millimeter", 1e-3},
                                                {"centimeter", 1e-2},
                                                {"inch", 0.0254},
                                                {"foot", 0.3048},
                                                {"meter", 1}};
      const std::string                   given = model.attribute("unit").as_string("millimeter");
      if (const auto unit = units.find(fold(given)); unit != units.end())
        return unit->second;
      refuse(name,
             "3MF has no unit {}. It has micron, millimeter, centimeter, inch, foot and meter.",
             quote(given));
    }

    /// Assimp passes over the bodies that it cannot find, and trusts all counts and references.
    /// This refuses a model on which it would lose a body, or crash.
    class ModelCheck
    {
    public:
      ModelCheck(const pugi::xml_node &model, const std::string &name)
        : name(name)
      {
        for (const pugi::xml_node &resource : model.child("resources"))
          if (const int id = resource.attribute("id").as_int();
              std::string_view(resource.name()) == "object")
            objects[id] = check_object(resource, fmt::format("{}: object {}", name, id));
          else
            n_properties[id] = std::distance(resource.begin(), resource.end());
        double count = 0;
        for (const pugi::xml_node &item : model.child("build").children("item"))
          count += 1 + check_reference(item, name + ": the build").size;
        if (count == 0)
          refuse(name, "the build has no items, so the file makes no part.");
        if (count > most_facets)
          refuse(name, "the build has {:g} facets, and the limit is {:g}.", count, most_facets);
      }

    private:
      struct Object
      {
        /// The count of its facets and components, and how deeply those are nested.
        double size  = 0;
        int    depth = 0;
      };

      Object
      check_object(const pugi::xml_node &node, const std::string &place) const
      {
        // Components are followed by recursion, which deeper nesting could take past the stack.
        constexpr int deepest = 100;

        Object object;
        check_property(node, "pindex", place);
        for (const pugi::xml_node &component : node.child("components").children("component"))
          {
            const Object &inner = check_reference(component, place);
            object = {object.size + 1 + inner.size, std::max(object.depth, inner.depth + 1)};
          }
        if (object.depth > deepest)
          refuse(place, "components are nested more than {} deep, which is the limit.", deepest);

        const pugi::xml_node mesh = node.child("mesh");
        for (const pugi::xml_node &child : mesh)
          if (std::string_view(child.name()).find("beamlattice") != std::string::npos)
            refuse(place, "beam lattices are not read. Export the lattice as a mesh.");
        int n_vertices = 0;
        for (const pugi::xml_node &vertex : mesh.child("vertices").children("vertex"))
          {
            for (const char *axis : {"x", "y", "z"})
              if (const char *text = vertex.attribute(axis).value(); !to_number(text))
                refuse(place,
                       "vertex {} has {} = {}, which is no number.",
                       n_vertices,
                       axis,
                       quote(text));
            ++n_vertices;
          }
        for (const pugi::xml_node &triangle : mesh.child("triangles").children("triangle"))
          {
            for (const char *corner : {"v1", "v2", "v3"})
              if (const int v = triangle.attribute(corner).as_int(-1); v < 0 || v >= n_vertices)
                refuse(
                  place, "a triangle has the vertex {}, but there are only {}.", v, n_vertices);
            check_property(triangle, "p1", place);
            ++object.size;
          }
        if (object.size == 0 && mesh.empty())
          refuse(place, "it has neither a mesh nor components. Export it as a mesh.");
        return object;
      }

      const Object &
      check_reference(const pugi::xml_node &node, const std::string &place) const
      {
        for (const pugi::xml_attribute &attribute : node.attributes())
          if (std::string_view(attribute.name()).find(":path") != std::string::npos)
            refuse(
              place,
              "the mesh is in a further model, {}, which is not read. Export a plain 3MF file, without the production extension.",
              quote(attribute.value()));
        if (const pugi::xml_attribute transform = node.attribute("transform"))
          if (const auto words = split_words(transform.value());
              words.size() != 12 || !std::all_of(words.begin(), words.end(), [](const auto word) {
                return to_number(word).has_value();
              }))
            refuse(place, "the transform {} is not 12 numbers.", quote(transform.value()));
        const int  id     = node.attribute("objectid").as_int(-1);
        const auto object = objects.find(id);
        if (object == objects.end())
          refuse(place, "it uses the object {}, which is not defined before it.", id);
        return object->second;
      }

      void
      check_property(const pugi::xml_node &node, const char *index, const std::string &place) const
      {
        if (const auto group = n_properties.find(node.attribute("pid").as_int(-1));
            group != n_properties.end())
          if (const int i = node.attribute(index).as_int(); i < 0 || i >= group->second)
            refuse(place, "it uses the property {} of a group of {}.", i, group->second);
      }

      std::string                   name;
      std::map<int, Object>         objects;
      std::map<int, std::ptrdiff_t> n_properties;
    };

    void
    add_facets(const aiScene              &scene,
               const aiNode               &node,
               const aiMatrix4x4t<double> &outer,
               std::vector<Triangle>      &facets)
    {
      const aiMatrix4x4t<double> placing = outer * aiMatrix4x4t<double>(node.mTransformation);
      const bool                 mirrors = placing.Determinant() < 0;
      for (unsigned int m = 0; m < node.mNumMeshes; ++m)
        {
          const aiMesh &mesh = *scene.mMeshes[node.mMeshes[m]];
          for (unsigned int f = 0; f < mesh.mNumFaces; ++f)
            {
              Triangle &facet = facets.emplace_back();
              for (int c = 0; c < 3; ++c)
                {
                  const aiVector3D &given = mesh.mVertices[mesh.mFaces[f].mIndices[c]];
                  const auto        x     = placing * aiVector3t<double>(given.x, given.y, given.z);
                  facet[mirrors ? 2 - c : c] = {x.x, x.y, x.z};
                }
            }
        }
      for (unsigned int child = 0; child < node.mNumChildren; ++child)
        add_facets(scene, *node.mChildren[child], placing, facets);
    }
  } // namespace

  bool
  looks_like_3mf(const std::string &bytes)
  {
    return starts_with(bytes, "PK\3\4");
  }

  std::vector<Triangle>
  read_3mf(const std::string &bytes, const std::string &name)
  {
    // Assimp does not tell the unit.
    const double unit = [&] {
      const pugi::xml_document document = read_model(name);
      const ModelCheck         check(document.child("model"), name);
      return unit_of(document.child("model"), name);
    }();

    Assimp::Importer     importer;
    const aiScene *const scene = importer.ReadFileFromMemory(bytes.data(), bytes.size(), 0, "3mf");
    if (scene == nullptr || scene->mRootNode == nullptr)
      refuse(name, "the 3MF file cannot be read: {}", quote(importer.GetErrorString()));
    std::vector<Triangle> facets;
    aiMatrix4x4t<double>  to_metres;
    to_metres.a1 = to_metres.b2 = to_metres.c3 = unit;
    add_facets(*scene, *scene->mRootNode, to_metres, facets);
    for (const Triangle &facet : facets)
      if (!std::isfinite(norm(facet[0]) + norm(facet[1]) + norm(facet[2])))
        refuse(name, "a vertex or a transform is too large for single precision.");
    return facets;
  }
} // namespace saiga
