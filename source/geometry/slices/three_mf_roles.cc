#include "three_mf.h"

namespace saiga::three_mf
{
  namespace
  {
    Role
    role_of(const Node &volume)
    {
      const auto setting = [&](const char *key) {
        return volume.find_child_by_attribute("metadata", "key", key).attribute("value");
      };
      for (const pugi::xml_attribute &given :
           {volume.attribute("subtype"), setting("volume_type"), setting("part_type")})
        if (const std::string type = given.value(); type == "ModelPart" || type == "normal_part")
          return Role::part;
        else if (type == "NegativeVolume" || type == "negative_part")
          return Role::cutter;
        else if (!type.empty())
          return Role::helper;
      return setting("modifier").as_bool() ? Role::helper : Role::part;
    }
  } // namespace

  Roles::Roles(Package &package)
  {
    for (const char *path : {"Metadata/model_settings.config",
                             "Metadata/Slic3r_PE_model.config",
                             "Metadata/SuperSlicer_model.config",
                             "Metadata/Slic3r_model.config"})
      if (volumes.empty())
        for (const Node &object : package.find(path).children("object"))
          for (const char *kind : {"volume", "part"})
            for (const Node &volume : object.children(kind))
              volumes.emplace(object.attribute("id").as_int(), volume);
  }

  std::vector<Role>
  Roles::of_triangles(const int id, const std::size_t count) const
  {
    std::vector<Role> roles(count, Role::part);
    for (auto [at, past] = volumes.equal_range(id); at != past; ++at)
      if (const long long first = std::max(at->second.attribute("firstid").as_llong(0), 0LL),
          last = std::min<long long>(at->second.attribute("lastid").as_llong(-1), count - 1);
          first <= last)
        std::fill(roles.begin() + first, roles.begin() + last + 1, role_of(at->second));
    return roles;
  }

  std::vector<std::pair<Node, Role>>
  Roles::of_components(const int id, const Node &components) const
  {
    // One mesh may serve several components, in other roles. They are listed in the same order.
    std::multimap<int, Role> unused;
    for (auto [at, past] = volumes.equal_range(id); at != past; ++at)
      unused.emplace(at->second.attribute("id").as_int(-1), role_of(at->second));
    std::vector<std::pair<Node, Role>> roles;
    for (const Node &component : components.children("component"))
      {
        const auto [first, past] = unused.equal_range(component.attribute("objectid").as_int());
        roles.emplace_back(component, first == past ? Role::part : first->second);
        if (first != past && std::next(first) != past)
          unused.erase(first);
      }
    return roles;
  }

  bool
  is_helper(const Node &object)
  {
    for (const Node &setting : object.child("metadatagroup"))
      if (const std::string name = setting.attribute("name").value();
          setting.text().as_bool() && (name == "cura:anti_overhang_mesh" ||
                                       name == "cura:infill_mesh" || name == "cura:cutting_mesh"))
        return true;
    return false;
  }
} // namespace saiga::three_mf
