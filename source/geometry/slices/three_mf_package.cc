#include <saiga/base/error.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>
#include <saiga/base/text/units.h>

#include <zip.h>

#include <charconv>

#include "three_mf.h"

namespace saiga::three_mf
{
  namespace
  {
    double
    unit_of(const Node &model, const std::string &place)
    {
      const std::string given = model.attribute("unit").as_string("millimeter");
      if (const auto unit = fold(given) == "foot" ? 0.3048 : find_unit(units::length(), given))
        return *unit;
      refuse(place,
             "3MF has no unit {}. It has micron, millimeter, centimeter, inch, foot and meter.",
             quote(given));
    }

    /// An object that one of these defines in a way that is not read is refused when it is used.
    bool
    is_known_extension(const std::string_view uri)
    {
      for (const char *known : {"core",
                                "2013",
                                "material",
                                "production",
                                "slice",
                                "beamlattice",
                                "booleanoperations",
                                "trianglesets",
                                "volumetric",
                                "implicit",
                                "displacement",
                                "securecontent"})
        if (uri.find(fmt::format("/3dmanufacturing/{}/", known)) != std::string_view::npos)
          return true;
      return false;
    }

    /// A path is a URI, in which "%20" stands for a blank. Archives hold either spelling.
    std::string
    without_escapes(std::string path)
    {
      for (std::size_t at = 0; at + 2 < path.size(); ++at)
        if (unsigned char code = 0;
            path[at] == '%' &&
            std::from_chars(&path[at + 1], &path[at + 3], code, 16).ptr == &path[at + 3])
          path.replace(at, 3, 1, char(code));
      return path;
    }

    /// A file may give an extension any prefix. This takes them off, unless they are @p foreign, or
    /// an attribute would then hide another.
    void
    drop_prefixes(const Node &root, const std::set<std::string_view> &foreign)
    {
      // The name without its prefix, or "" if it stays as it is.
      const auto local = [&](const std::string_view name) {
        const std::size_t colon = name.find(':');
        return std::string(colon == std::string_view::npos ||
                               foreign.count(name.substr(0, colon)) > 0 ?
                             "" :
                             name.substr(colon + 1));
      };
      root.find_node([&](Node node) {
        if (const std::string name = local(node.name()); !name.empty())
          node.set_name(name.c_str());
        for (pugi::xml_attribute attribute : node.attributes())
          if (const std::string name = local(attribute.name());
              !name.empty() && !node.attribute(name.c_str()))
            attribute.set_name(name.c_str());
        return false;
      });
    }
  } // namespace

  Package::Package(const std::string &bytes, std::string name)
    : name(std::move(name))
    , archive(nullptr, zip_discard)
  {
    zip_source_t *const source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    archive.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!archive)
      {
        zip_source_free(source);
        refuse(this->name, "the zip archive of this 3MF file cannot be opened. Is it cut short?");
      }
  }

  std::string
  Package::unpack(const std::uint64_t index, const std::string &path)
  {
    zip_stat_t entry{};
    zip_stat_index(archive.get(), index, 0, &entry);
    if (entry.size >= largest_file - unpacked_bytes)
      refuse(name,
             "{} unpacks to {} MB, and the limit for all members is {} MB.",
             quote(path),
             entry.size >> 20,
             largest_file >> 20);
    unpacked_bytes += entry.size;

    // The text grows as it comes, since a damaged file may claim any size.
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t *)> file(
      zip_fopen_index(archive.get(), index, 0), zip_fclose);
    std::string               text;
    std::array<char, 1 << 16> block;
    zip_int64_t               count = -1;
    while (file && text.size() <= entry.size &&
           (count = zip_fread(file.get(), block.data(), block.size())) > 0)
      text.append(block.data(), count);
    if (count != 0)
      refuse(name, "{} cannot be unpacked. The file is damaged.", quote(path));
    return text;
  }

  Node
  Package::find(const std::string &path)
  {
    const std::string member = path.substr(std::min(path.find_first_not_of('/'), path.size()));
    for (const std::string &spelling : {member, without_escapes(member)})
      if (const zip_int64_t index = zip_name_locate(archive.get(), spelling.c_str(), ZIP_FL_NOCASE);
          index >= 0)
        {
          const auto [document, is_new] = documents.try_emplace(index);
          if (is_new)
            {
              const std::string text = unpack(index, path);
              if (starts_with(text, "%3McF"))
                refuse(name, "{} is encrypted. Export it as a plain mesh.", quote(path));
              if (const auto result = document->second.load_buffer(text.data(), text.size());
                  !result)
                refuse(
                  name, "byte {} of {}: {}.", result.offset, quote(path), result.description());
            }
          return document->second.document_element();
        }
    return {};
  }

  const Model &
  Package::root_model()
  {
    for (const Node &relation : find("_rels/.rels"))
      if (std::string_view(relation.attribute("Type").value()).find("/3dmodel") !=
          std::string::npos)
        return model(relation.attribute("Target").value());
    refuse(name, "this zip archive names no 3D model, so it is no 3MF file. Unpack it.");
  }

  const Model &
  Package::model(const std::string &path)
  {
    const Node root = find(path);
    if (!root)
      refuse(name, "the model {} is missing from the archive. Export it again.", quote(path));
    if (const auto known = models.find(root); known != models.end())
      return known->second;

    const std::string place = models.empty() ? name : fmt::format("{}: {}", name, quote(path));
    Model             model{place, root, unit_of(root, place), {}};
    std::set<std::string_view> foreign{"xmlns"};
    for (const pugi::xml_attribute &attribute : root.attributes())
      if (const std::string_view start = "xmlns:";
          starts_with(attribute.name(), start) && !is_known_extension(attribute.value()))
        foreign.emplace(attribute.name() + start.size());
    for (const std::string_view prefix : split_words(root.attribute("requiredextensions").value()))
      if (foreign.count(prefix) > 0)
        refuse(place,
               "the model requires the extension {}, which is not read. Export it as a plain mesh.",
               root.attribute(fmt::format("xmlns:{}", prefix).c_str()).value());
    drop_prefixes(root, foreign);
    for (const char *kind : {"object", "slicestack"})
      for (const Node &resource : root.child("resources").children(kind))
        if (const int id = resource.attribute("id").as_int();
            !model.resources.emplace(id, resource).second)
          refuse(place, "two resources have the id {}.", id);
    return models[root] = std::move(model);
  }
} // namespace saiga::three_mf
