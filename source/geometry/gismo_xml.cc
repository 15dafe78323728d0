#include <saiga/base/error.h>
#include <saiga/base/strings.h>
#include <saiga/geometry/spline_files.h>

#include <fmt/format.h>
#include <pugixml.hpp>

#include <sstream>

namespace saiga
{
  namespace
  {
    class Reader
    {
    public:
      explicit Reader(const TextFile &file)
        : file(file)
      {}

      FileSpline
      spline(const pugi::xml_node &geometry, const std::size_t number) const
      {
        const std::string type      = geometry.attribute("type").value();
        const std::size_t dimension = dimension_of(type);
        if (dimension == 0)
          refuse(
            place(geometry),
            "a geometry of type {} cannot be read. Convert it to TensorBSpline or TensorNurbs patches.",
            quote(type));

        FileSpline result{{}, {}, fmt::format("{}: patch {}", place(geometry), number)};
        double     count = 1;
        for (const auto &knots : geometry.select_nodes(".//KnotVector"))
          {
            const std::vector<double> values = numbers(knots.node());
            const int                 degree = whole_attribute(knots.node(), "degree");
            result.knots.push_back(
              at_place(place(knots.node()), [&] { return KnotVector(degree, values); }));
            count *= result.knots.back().n_functions();
          }
        if (result.knots.size() != dimension)
          refuse(place(geometry),
                 "a {} needs {} <KnotVector>, but has {}.",
                 type,
                 dimension,
                 result.knots.size());

        const pugi::xml_node coefs = descendant(geometry, "coefs");
        const int            width = whole_attribute(coefs, "geoDim");
        if (width < std::max<int>(2, int(dimension)) || width > 3)
          refuse(place(coefs), "geoDim is {}, which does not suit a {}.", width, type);
        const std::vector<double> x       = numbers(coefs, count * width);
        const std::vector<double> weights = type.find("Nurbs") != std::string::npos ?
                                              numbers(descendant(geometry, "weights"), count) :
                                              std::vector<double>(std::size_t(count), 1.);
        for (std::size_t i = 0; i < weights.size(); ++i)
          result.points.push_back(
            {{x[i * width], x[i * width + 1], width == 3 ? x[i * width + 2] : 0}, weights[i]});
        return result;
      }

    private:
      static std::size_t
      dimension_of(const std::string &type)
      {
        for (std::size_t d = 1; d <= 3; ++d)
          for (const std::string name : {"BSpline", "Nurbs"})
            if (type == "Tensor" + name + std::to_string(d) || (d == 1 && type == name))
              return d;
        return 0;
      }

      std::string
      place(const pugi::xml_node &node) const
      {
        return file.place_of(node.offset_debug());
      }

      pugi::xml_node
      descendant(const pugi::xml_node &geometry, const std::string &name) const
      {
        const pugi::xml_node node = geometry.select_node((".//" + name).c_str()).node();
        if (node.empty())
          refuse(place(geometry), "this <Geometry> has no <{}>.", name);
        return node;
      }

      int
      whole_attribute(const pugi::xml_node &node, const char *name) const
      {
        const auto value = to_number(node.attribute(name).value());
        if (!value || std::abs(*value) > 1000 || *value != std::floor(*value))
          refuse(
            place(node), "<{}> needs the attribute {}, a small whole number.", node.name(), name);
        return int(*value);
      }

      std::vector<double>
      numbers(const pugi::xml_node &node, const double count = 0) const
      {
        std::vector<double> all;
        for (const pugi::xml_node &text : node.children()) // comments cut the text into pieces
          for (const std::string_view line : split(text.value(), '\n'))
            try
              {
                const std::vector<double> more = read_numbers(line);
                all.insert(all.end(), more.begin(), more.end());
              }
            catch (const InputError &error)
              {
                refuse(file.place_of(text.offset_debug() + (line.data() - text.value())),
                       "{}",
                       error.what());
              }
        if (count > 0 && double(all.size()) != count)
          refuse(place(node),
                 "<{}> has {} numbers, but the knots call for {}.",
                 node.name(),
                 all.size(),
                 count);
        return all;
      }

      const TextFile &file;
    };

    pugi::xml_node
    add(pugi::xml_node parent, const char *name, const char *attribute, const std::string &value)
    {
      pugi::xml_node node              = parent.append_child(name);
      node.append_attribute(attribute) = value.c_str();
      return node;
    }

    void
    write_patch(const pugi::xml_node &root, const NurbsVolume &shape, const std::size_t id)
    {
      const bool     rational = shape.is_rational();
      pugi::xml_node geometry =
        add(root, "Geometry", "type", rational ? "TensorNurbs3" : "TensorBSpline3");
      geometry.append_attribute("id") = id;
      pugi::xml_node wrapper =
        rational ? add(geometry, "Basis", "type", "TensorNurbsBasis3") : geometry;
      const pugi::xml_node tensor = add(wrapper, "Basis", "type", "TensorBSplineBasis3");
      for (int d = 0; d < 3; ++d)
        {
          pugi::xml_node basis            = add(tensor, "Basis", "type", "BSplineBasis");
          basis.append_attribute("index") = d;
          add(basis, "KnotVector", "degree", std::to_string(shape.knots(d).degree())).text() =
            fmt::format("{}", fmt::join(shape.knots(d).knots(), " ")).c_str();
        }
      std::string coefs = "\n", weights = "\n";
      for (const auto &[x, weight] : shape.control_points())
        {
          coefs += fmt::format("{} {} {}\n", x.x, x.y, x.z);
          weights += fmt::format("{}\n", weight);
        }
      if (rational)
        wrapper.append_child("weights").text() = weights.c_str();
      add(geometry, "coefs", "geoDim", "3").text() = coefs.c_str();
    }
  } // namespace

  std::vector<FileSpline>
  read_gismo_xml(const TextFile &file)
  {
    pugi::xml_document document;
    const auto         parsed = document.load_buffer(
      file.text().data(), file.text().size(), pugi::parse_default, pugi::encoding_utf8);
    if (parsed.status != pugi::status_ok)
      refuse(file.place_of(parsed.offset),
             "the XML is broken here ({}). Is the file complete?",
             parsed.description());
    std::vector<FileSpline> splines;
    for (const auto &geometry : document.select_nodes("//Geometry"))
      splines.push_back(Reader(file).spline(geometry.node(), splines.size()));
    if (splines.empty())
      refuse(file.place(),
             "there is no <Geometry> in this file. Give a G+Smo XML file with patches.");
    return splines;
  }

  std::string
  write_gismo_xml(const std::vector<Patch> &patches)
  {
    pugi::xml_document   document;
    const pugi::xml_node root = document.append_child("xml");
    for (std::size_t id = 0; id < patches.size(); ++id)
      write_patch(root, patches[id].shape, id);
    // G+Smo finds the interfaces itself when none are listed.
    pugi::xml_node list         = add(root, "MultiPatch", "parDim", "3");
    list.append_attribute("id") = patches.size();
    add(list, "patches", "type", "id_range").text() =
      fmt::format("0 {}", patches.size() - 1).c_str();
    std::ostringstream text;
    document.save(text, " ");
    return text.str();
  }
} // namespace saiga
