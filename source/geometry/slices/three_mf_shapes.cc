#include <saiga/base/error.h>
#include <saiga/base/text/strings.h>

#include "three_mf.h"

namespace saiga::three_mf
{
  namespace
  {
    std::optional<double>
    single_precision(const std::string_view text)
    {
      const std::optional<double> value = to_number(text);
      if (value && std::abs(*value) <= std::numeric_limits<float>::max())
        return float(*value);
      return std::nullopt;
    }

    /// An attribute of @p node in single precision, as 3MF has it. If there is none, it is @p
    /// otherwise.
    double
    number(const Node &node, const char *name, const std::optional<double> otherwise = {})
    {
      if (otherwise && !node.attribute(name))
        return *otherwise;
      const char *text = node.attribute(name).value();
      if (const std::optional<double> value = single_precision(text))
        return *value;
      throw InputError(fmt::format(
        "a <{}> has {} = {}, which is no finite number.", node.name(), name, quote(text)));
    }

    /// The one of the @p vertices that an attribute of @p node refers to.
    std::size_t
    vertex_index(const Node &node, const char *name, const std::vector<Vec3> &vertices)
    {
      const char                 *text  = node.attribute(name).value();
      const std::optional<double> index = to_number(text);
      if (!index || *index < 0 || *index >= double(vertices.size()))
        throw InputError(fmt::format("a <{}> has the vertex {} = {}, but there are only {}.",
                                     node.name(),
                                     name,
                                     quote(text),
                                     vertices.size()));
      return std::size_t(*index);
    }

    /// Of a mesh or a slice.
    std::vector<Vec3>
    vertices_of(const Node &node)
    {
      const bool        is_flat = std::string_view(node.name()) == "slice";
      std::vector<Vec3> vertices;
      for (const Node &vertex : node.child("vertices").children("vertex"))
        vertices.push_back(
          {number(vertex, "x"), number(vertex, "y"), is_flat ? 0 : number(vertex, "z")});
      return vertices;
    }

    double
    radius(const Node &node, const char *name, const std::optional<double> otherwise = {})
    {
      const double value = number(node, name, otherwise);
      if (value < 0)
        throw InputError(fmt::format("a <{}> has the radius {:g}.", node.name(), value));
      return value;
    }

    /// The radius of the ball at each vertex that has one.
    std::map<std::size_t, double>
    balls_of(const Node &lattice, const std::vector<Vec3> &vertices)
    {
      const std::string mode = lattice.attribute("ballmode").as_string("none");
      if (mode == "none")
        return {};
      if (mode != "all" && mode != "mixed")
        throw InputError(fmt::format("there is no ballmode {}.", quote(mode)));

      std::map<std::size_t, double> radii;
      if (mode == "all")
        for (const Node &beam : lattice.child("beams").children("beam"))
          for (const char *end : {"v1", "v2"})
            radii[vertex_index(beam, end, vertices)] = radius(lattice, "ballradius");
      for (const Node &ball : lattice.child("balls").children("ball"))
        radii[vertex_index(ball, "vindex", vertices)] =
          ball.attribute("r").empty() ? radius(lattice, "ballradius") : radius(ball, "r");
      return radii;
    }

    BeamLattice
    lattice_of(const Node &node, const std::vector<Vec3> &vertices)
    {
      const double usual = radius(node, "radius"), shortest = number(node, "minlength", 0);
      const char  *usual_cap = node.attribute("cap").as_string("sphere");

      BeamLattice lattice;
      auto        balls = balls_of(node, vertices);
      for (const Node &given : node.child("beams").children("beam"))
        {
          const std::array        ends{vertex_index(given, "v1", vertices),
                                vertex_index(given, "v2", vertices)};
          const double            first = radius(given, "r1", usual);
          const BeamLattice::Beam beam{{vertices[ends[0]], vertices[ends[1]]},
                                       {first, radius(given, "r2", first)}};
          const double            length = norm(beam.ends[1] - beam.ends[0]);
          if (length == 0 || length < shortest)
            continue;
          lattice.beams.push_back(beam);
          for (const int end : {0, 1})
            if (const std::string cap =
                  given.attribute(end == 0 ? "cap1" : "cap2").as_string(usual_cap);
                cap == "sphere")
              balls[ends[end]] = std::max(balls[ends[end]], beam.radii[end]);
            else if (cap == "hemisphere")
              lattice.balls.push_back(
                {beam.ends[end], beam.radii[end], (beam.ends[end] - beam.ends[1 - end]) / length});
            else if (cap != "butt")
              throw InputError(
                fmt::format("there is no cap {}, but sphere, hemisphere and butt.", quote(cap)));
        }
      for (const auto &[vertex, size] : balls)
        lattice.balls.push_back({vertices[vertex], size, {}});
      return lattice;
    }

    Node
    slice_stack(const Model &model, const int id)
    {
      const auto found = model.resources.find(id);
      if (found == model.resources.end() || std::string_view(found->second.name()) != "slicestack")
        throw InputError(fmt::format("it uses the slice stack {}, which is not defined.", id));
      return found->second;
    }

    /// Moves @p bottom up to the top of the @p stack.
    void
    add_walls(const Node &stack, double &bottom, std::vector<Triangle> &walls)
    {
      for (const Node &slice : stack.children("slice"))
        {
          const double top = number(slice, "ztop");
          if (top < bottom)
            throw InputError(
              fmt::format("the slice at ztop = {:g} lies below the last, at {:g}.", top, bottom));
          const std::vector<Vec3> vertices = vertices_of(slice);
          for (const Node &polygon : slice.children("polygon"))
            {
              Vec3 a = vertices[vertex_index(polygon, "startv", vertices)];
              for (const Node &segment : polygon.children("segment"))
                {
                  const Vec3 b = vertices[vertex_index(segment, "v2", vertices)];
                  walls.push_back({{{a.x, a.y, bottom}, {b.x, b.y, bottom}, {b.x, b.y, top}}});
                  walls.push_back({{{a.x, a.y, bottom}, {b.x, b.y, top}, {a.x, a.y, top}}});
                  a = b;
                }
            }
          bottom = top;
        }
    }
  } // namespace

  Placement
  placement_of(const Node &node)
  {
    const char *text  = node.attribute("transform").value();
    const auto  words = split_words(text);
    Placement   placement;
    for (int i = 0; i < int(words.size()); ++i)
      if (const auto value = single_precision(words[i]); value && words.size() == 12)
        (i < 9 ? placement.linear[i / 3] : placement.shift)[i % 3] = *value;
      else
        throw InputError(fmt::format("the transform {} is not 12 numbers.", quote(text)));
    return placement;
  }

  std::pair<std::vector<Triangle>, BeamLattice>
  shape_of(const Node &mesh)
  {
    const std::vector<Vec3> vertices = vertices_of(mesh);
    std::vector<Triangle>   facets;
    for (const Node &triangle : mesh.child("triangles").children("triangle"))
      facets.push_back({vertices[vertex_index(triangle, "v1", vertices)],
                        vertices[vertex_index(triangle, "v2", vertices)],
                        vertices[vertex_index(triangle, "v3", vertices)]});
    const Node lattice = mesh.child("beamlattice");
    return {std::move(facets), lattice.empty() ? BeamLattice() : lattice_of(lattice, vertices)};
  }

  std::vector<Triangle>
  walls_of_slices(Package &package, const Model &model, const int id)
  {
    const Node            stack  = slice_stack(model, id);
    double                bottom = number(stack, "zbottom", 0);
    std::vector<Triangle> walls;
    add_walls(stack, bottom, walls);
    std::set<Node> added;
    for (const Node &reference : stack.children("sliceref"))
      {
        const Model &other = package.model(reference.attribute("slicepath").value());
        const Node   piece = slice_stack(other, reference.attribute("slicestackid").as_int());
        // The first piece may be alone in saying where the stack starts.
        if (added.empty() && stack.attribute("zbottom").empty())
          bottom = number(piece, "zbottom", bottom);
        if (added.insert(piece).second)
          add_walls(piece, bottom, walls);
      }
    return walls;
  }
} // namespace saiga::three_mf
