#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>
#include <saiga/geometry/files/spline_files.h>

#include <fmt/format.h>
#include <pugixml.hpp>

#include <map>
#include <numeric>
#include <set>

namespace saiga
{
  namespace
  {
    struct GismoReader
    {
      const TextFile &file;

      /// Those of @p all geometries that a @p list names, or none if an id does not name just one.
      std::set<pugi::xml_node>
      listed_in(const pugi::xml_node &list, const pugi::xpath_node_set &all) const
      {
        std::vector<double> ids = numbers(list);
        if (fold(list.attribute("type").value()) == "id_range")
          {
            if (ids.size() != 2 || ids[1] < ids[0] || ids[1] - ids[0] >= double(all.size()))
              return {};
            ids.resize(std::size_t(ids[1] - ids[0]) + 1);
            std::iota(ids.begin(), ids.end(), ids[0]);
          }
        std::multimap<double, pugi::xml_node> by_id;
        for (const pugi::xpath_node &geometry : all)
          if (const auto id = to_number(geometry.node().attribute("id").value()))
            by_id.emplace(*id, geometry.node());
        std::set<pugi::xml_node> listed;
        for (const double id : ids)
          if (by_id.count(id) == 1)
            listed.insert(by_id.find(id)->second);
          else
            return {};
        return listed;
      }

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

        if (const pugi::xml_node transform = geometry.child("transform");
            !transform.first_child().empty())
          refuse(place(transform), "a <transform> cannot be read. Apply it to the coefficients.");

        FileSpline result{{}, {}, fmt::format("{}: patch {}", place(geometry), number)};
        double     count = 1;
        for (const auto &knots : geometry.select_nodes(".//KnotVector"))
          {
            result.knots.push_back(knot_vector(knots.node()));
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
        const bool is_by_axis             = fold(coefs.attribute("order").value()) == "coordinates";
        for (std::size_t i = 0; i < weights.size(); ++i)
          {
            Vec3 point;
            for (int d = 0; d < width; ++d)
              point[d] = x[is_by_axis ? d * weights.size() + i : i * width + d];
            result.points.push_back({point, weights[i]});
          }
        return result;
      }

      KnotVector
      knot_vector(const pugi::xml_node &node) const
      {
        const int           degree = whole_attribute(node, "degree");
        std::vector<double> values;
        if (fold(node.attribute("mode").value()) == "uniform")
          {
            const int n_spans = whole_attribute(node, "csize") - degree;
            if (n_spans < 1)
              refuse(place(node), "csize, the number of functions, must be above the degree.");
            for (int i = -degree; i <= n_spans + degree; ++i)
              values.push_back(std::clamp(double(i) / n_spans, 0., 1.));
          }
        else
          values = numbers(node);
        return at_place(place(node), [&] { return KnotVector(degree, values); });
      }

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
        // These attributes are degrees, dimensions and counts of functions. A larger one is taken
        // for damage, and must not be used to allocate memory.
        constexpr double largest = 1000;

        const auto value = to_number(node.attribute(name).value());
        if (!value || std::abs(*value) > largest || *value != std::floor(*value))
          refuse(
            place(node), "<{}> needs the attribute {}, a small whole number.", node.name(), name);
        return int(*value);
      }

      std::vector<double>
      numbers(const pugi::xml_node &node, const double count = 0) const
      {
        if (const std::string format = fold(node.attribute("format").as_string("ascii"));
            format != "ascii")
          refuse(place(node),
                 "numbers in the format {} cannot be read. Save the file with ASCII numbers.",
                 quote(format));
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
    };

    std::string
    geometry_xml(const NurbsVolume &shape, const std::size_t id)
    {
      std::string basis, coefs, weights;
      for (int d = 0; d < 3; ++d)
        basis += fmt::format(
          "<Basis type=\"BSplineBasis\" index=\"{}\"><KnotVector degree=\"{}\">{}</KnotVector></Basis>\n",
          d,
          shape.knots(d).degree(),
          fmt::join(shape.knots(d).knots(), " "));
      for (const auto &[x, weight] : shape.control_points())
        {
          coefs += fmt::format("{} {} {}\n", x.x, x.y, x.z);
          weights += fmt::format("{}\n", weight);
        }
      basis = "<Basis type=\"TensorBSplineBasis3\">\n" + basis + "</Basis>\n";
      if (shape.is_rational())
        basis =
          fmt::format("<Basis type=\"TensorNurbsBasis3\">\n{}<weights>\n{}</weights>\n</Basis>\n",
                      basis,
                      weights);
      return fmt::format(
        "<Geometry type=\"{}\" id=\"{}\">\n{}<coefs geoDim=\"3\">\n{}</coefs>\n</Geometry>\n",
        shape.is_rational() ? "TensorNurbs3" : "TensorBSpline3",
        id,
        basis,
        coefs);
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

    // The first <MultiPatch> chooses the geometries. Failing that, all are taken.
    const GismoReader              reader{file};
    const pugi::xpath_node_set     all    = document.select_nodes("//Geometry");
    const pugi::xml_node           list   = document.select_node("//MultiPatch/patches").node();
    const std::set<pugi::xml_node> listed = reader.listed_in(list, all);
    if (!listed.empty() && listed.size() < all.size())
      logging::warn(fmt::format(
        "{}: the part is made of the {} patches listed here. The file's other {} are left out.",
        reader.place(list),
        listed.size(),
        all.size() - listed.size()));
    std::vector<FileSpline> splines;
    for (std::size_t i = 0; i < all.size(); ++i)
      if (listed.empty() || listed.count(all[i].node()) > 0)
        splines.push_back(reader.spline(all[i].node(), i));
    if (splines.empty())
      refuse(file.place(),
             "there is no <Geometry> in this file. Give a G+Smo XML file with patches.");
    return splines;
  }

  std::string
  write_gismo_xml(const std::vector<Patch> &patches)
  {
    std::string text = "<?xml version=\"1.0\"?>\n<xml>\n";
    for (std::size_t id = 0; id < patches.size(); ++id)
      text += geometry_xml(patches[id].shape, id);
    // No interfaces are listed. In G+Smo, computeTopology() finds them.
    return text +
           fmt::format(
             "<MultiPatch parDim=\"3\" id=\"{}\"><patches type=\"id_range\">0 {}</patches></MultiPatch>\n</xml>\n",
             patches.size(),
             patches.size() - 1);
  }
} // namespace saiga
