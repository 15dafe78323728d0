#include <saiga/base/error.h>
#include <saiga/base/text/strings.h>

#include <list>
#include <tuple>

#include "three_mf.h"

// lib3mf 1.8, which Debian has, knows neither the balls of lattices nor Boolean shapes, and drops
// the marks of slicers. So the models are read here.
namespace saiga::three_mf
{
  namespace
  {
    /// Objects are followed by recursion, which deeper nesting could take past the stack.
    constexpr int deepest = 100;

    /// An object before it is placed. It is the union of its own shape and the objects that it
    /// unites, to which its other uses are then applied.
    struct Object
    {
      struct Use
      {
        const Object *object;
        Placement     placement;
        Operation     operation;
      };

      std::vector<Triangle> facets;
      BeamLattice           lattice;
      std::vector<Use>      uses;

      /// Its facets are walls, and enclose nothing.
      bool is_sheet = false;
      /// Its facets are those of slices, which must stay upright.
      bool is_sliced = false;
      /// It is never built, though it may cut another.
      bool is_helper = false;

      /// The count of the facets, beams and objects in its uses, and how deeply they are nested.
      double n_used = 0;
      int    depth  = 0;

      double
      size() const
      {
        return n_used + double(facets.size() + lattice.beams.size() + lattice.balls.size());
      }

      void
      add(const Use &use)
      {
        uses.push_back(use);
        n_used += 1 + use.object->size();
        depth = std::max(depth, use.object->depth + 1);
      }
    };

    Placement
    scaling(const double factor)
    {
      return {{{{factor, 0, 0}, {0, factor, 0}, {0, 0, factor}}}, {}};
    }

    /// Reads the objects that the build needs, each once.
    struct ObjectReader
    {
      Package               &package;
      const Model           &root = package.root_model();
      Roles                  roles{package};
      std::map<Node, Object> objects = {};
      /// Lattices and cutters, which are parts of meshes.
      std::list<Object> pieces = {};
      /// The objects that are being read.
      std::set<Node> open = {};

      Object
      read_build()
      {
        Object build;
        for (const Node &item : root.root.child("build").children("item"))
          if (item.attribute("printable").as_bool(true))
            build.add(use_of(root, item, Operation::unite, root.place + ": the build"));
        if (std::all_of(build.uses.begin(), build.uses.end(), [](const Object::Use &use) {
              return use.object->is_helper;
            }))
          refuse(root.place, "the build has no items to print, so the file makes no part.");
        if (build.size() > most_facets)
          refuse(root.place,
                 "the build has {:g} facets, and the limit is {:g}.",
                 build.size(),
                 most_facets);
        return build;
      }

      /// Follows an item, a component or the like.
      Object::Use
      use_of(const Model &model, const Node &node, const Operation what, const std::string &place)
      {
        const pugi::xml_attribute path  = node.attribute("path");
        const Model              &other = path.empty() ? model : package.model(path.value());
        return {&object(other, node.attribute("objectid").as_int(-1), place),
                at_place(place, [&] { return placement_of(node); }) *
                  scaling(other.unit / model.unit),
                what};
      }

      /// @p user is the place that refers to it.
      const Object &
      object(const Model &model, const int id, const std::string &user)
      {
        const auto found = model.resources.find(id);
        if (found == model.resources.end() || std::string_view(found->second.name()) != "object")
          refuse(user, "it uses the object {}, which is not defined.", id);
        const Node node = found->second;
        if (!open.insert(node).second)
          refuse(user, "it uses the object {}, which so becomes a component of itself.", id);
        const auto [entry, is_new] = objects.try_emplace(node);
        if (is_new && open.size() <= deepest)
          entry->second = read(model, node, fmt::format("{}: object {}", model.place, id));
        if (int(open.size()) + entry->second.depth > deepest)
          refuse(user, "components are nested more than {} deep, which is the limit.", deepest);
        open.erase(node);
        return entry->second;
      }

      Object
      read(const Model &model, const Node &node, const std::string &place)
      {
        const std::string type       = node.attribute("type").value(),
                          resolution = node.attribute("modelresolution").as_string("fullres");
        const Node mesh = node.child("mesh"), components = node.child("components"),
                   boolean = node.child("booleanshape");
        // The slicers' lists know the objects of the root model alone.
        const int id = &model == &root ? node.attribute("id").as_int() : -1;

        Object object;
        object.is_sheet  = type == "support" || type == "surface";
        object.is_helper = (type == "other" && !components) || is_helper(node);
        if (resolution != "fullres")
          object.add(use_of(model, alternative(node, place), Operation::unite, place));
        else if (needs_slices(node))
          {
            object.is_sliced = true;
            object.facets    = at_place(place, [&] {
              return walls_of_slices(package, model, node.attribute("slicestackid").as_int(-1));
            });
          }
        else if (!components.empty())
          for (const auto &[wanted, operation] : {std::pair(Role::part, Operation::unite),
                                                  std::pair(Role::cutter, Operation::subtract)})
            {
              for (const auto &[component, role] : roles.of_components(id, components))
                if (role == wanted)
                  object.add(use_of(model, component, operation, place));
            }
        else if (!boolean.empty())
          add_boolean(model, boolean, place, object);
        else if (!mesh.empty())
          add_mesh(model, mesh, id, place, object);
        else
          refuse(
            place,
            "it has neither a mesh nor components. Level sets and displaced meshes are not read, so export it as a plain mesh.");
        return object;
      }

      /// A mesh of full resolution says the same as its slices, and can be cut at any height.
      static bool
      needs_slices(const Node &object)
      {
        const Node mesh = object.child("mesh");
        return !object.attribute("slicestackid").empty() &&
               (std::string_view(object.attribute("meshresolution").value()) == "lowres" ||
                !(mesh.child("triangles").first_child() || mesh.child("beamlattice") ||
                  object.child("components")));
      }

      static Node
      alternative(const Node &object, const std::string &place)
      {
        for (const Node &node : object.child("alternatives").children("alternative"))
          if (std::string_view(node.attribute("modelresolution").as_string("fullres")) == "fullres")
            return node;
        refuse(place, "it is only a preview. Export it at full resolution.");
      }

      void
      add_boolean(const Model &model, const Node &shape, const std::string &place, Object &object)
      {
        const std::map<std::string, Operation> operations{{"union", Operation::unite},
                                                          {"difference", Operation::subtract},
                                                          {"intersection", Operation::intersect}};
        const char *name      = shape.attribute("operation").as_string("union");
        const auto  operation = operations.find(name);
        if (operation == operations.end())
          refuse(place, "there is no Boolean operation {}.", quote(name));
        object.add(use_of(model, shape, Operation::unite, place));
        for (const Node &operand : shape.children("boolean"))
          object.add(use_of(model, operand, operation->second, place));
      }

      void
      add_mesh(const Model       &model,
               const Node        &mesh,
               const int          id,
               const std::string &place,
               Object            &object)
      {
        const Node            lattice = mesh.child("beamlattice");
        Object               &beams = pieces.emplace_back(), &cutter = pieces.emplace_back();
        std::vector<Triangle> facets;
        std::tie(facets, beams.lattice) = at_place(place, [&] { return shape_of(mesh); });
        const std::vector<Role> given   = roles.of_triangles(id, facets.size());
        for (std::size_t f = 0; f < facets.size(); ++f)
          if (given[f] != Role::helper)
            (given[f] == Role::part ? object : cutter).facets.push_back(facets[f]);

        // Drafts of the extension had a shorter name for the mode.
        const std::string mode = lattice.attribute("clippingmode")
                                   .as_string(lattice.attribute("clipping").as_string("none"));
        if (mode == "inside" || mode == "outside")
          beams.add({&this->object(model, lattice.attribute("clippingmesh").as_int(-1), place),
                     {},
                     mode == "inside" ? Operation::intersect : Operation::subtract});
        else if (mode != "none")
          refuse(place, "there is no clippingmode {}.", quote(mode));
        if (!lattice.empty())
          object.add({&beams, {}, Operation::unite});
        if (!cutter.facets.empty())
          object.add({&cutter, {}, Operation::subtract});
      }
    };

    void
    place_own_shape(const Object &object, const Placement &placement, SolidModel &solid)
    {
      // In m. No part is so far away, and below this no product of coordinates overflows.
      constexpr double farthest = 1e9;

      const auto require_near = [](const Vec3 &x) {
        if (!(norm(x) < farthest))
          throw InputError("a vertex, a radius or a transform is too large. Check the unit.");
        return x;
      };
      const auto &[x, y, z] = placement.linear;
      const double volume   = determinant(placement.linear);
      if (object.is_sliced && (x.z != 0 || y.z != 0 || z.x != 0 || z.y != 0))
        throw InputError("a transform tilts an object that is given by slices. Export its mesh.");
      for (const Triangle &given : object.facets)
        {
          Triangle &facet = (object.is_sheet ? solid.sheets : solid.facets).emplace_back();
          for (int c = 0; c < 3; ++c)
            facet[volume < 0 ? 2 - c : c] = require_near(placement(given[c]));
        }
      if (const auto &[beams, balls, own] = object.lattice;
          beams.size() + balls.size() > 0 && std::isnormal(volume))
        {
          const Box box = box_of(solid.lattices.emplace_back(BeamLattice{beams, balls, placement}));
          require_near(box.lower);
          require_near(box.upper);
        }
    }

    /// Unites @p object with @p outer.
    void
    place(const Object &object, const Placement &placement, SolidModel &outer)
    {
      // What cuts an object leaves the others whole, and slices are no closed surface.
      const bool stands_alone =
        object.is_sliced ||
        (!object.uses.empty() && object.uses.back().operation != Operation::unite);
      SolidModel &solid = stands_alone ? outer.operands.emplace_back() : outer;
      place_own_shape(object, placement, solid);
      for (const auto &[used, inner, operation] : object.uses)
        if (operation != Operation::unite)
          {
            solid.operands.emplace_back().operation = operation;
            place(*used, placement * inner, solid.operands.back());
          }
        else if (!used->is_helper)
          place(*used, placement * inner, solid);
    }
  } // namespace
} // namespace saiga::three_mf

namespace saiga
{
  bool
  looks_like_3mf(const std::string &bytes)
  {
    return starts_with(bytes, "PK\3\4");
  }

  SolidModel
  read_3mf(const std::string &bytes, const std::string &name)
  {
    using namespace three_mf;
    Package      package(bytes, name);
    ObjectReader reader{package};
    const Object build = reader.read_build();
    SolidModel   solid;
    at_place(name, [&] { place(build, scaling(reader.root.unit), solid); });
    return solid;
  }
} // namespace saiga
