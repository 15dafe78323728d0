#include "stl_slicer.h"

#include <saiga/base/error.h>
#include <saiga/base/strings.h>
#include <saiga/base/text_file.h>

#include <assimp/Importer.hpp>
#include <assimp/scene.h>

#include <cstdint>
#include <cstring>

namespace saiga
{
  namespace
  {
    using Triangle = std::array<Vec3, 3>;

    /// Assimp wants plain lower-case text, and takes a binary file that is cut short for none.
    std::string
    as_assimp_reads_it(std::string bytes, const std::string &name)
    {
      std::uint32_t count = 0;
      if (bytes.size() >= 84)
        std::memcpy(&count, &bytes[80], 4);
      const std::size_t size = 84 + 50 * std::size_t(count);
      if (bytes.size() == size)
        return bytes;
      std::string letters = bytes.substr(0, 4096);
      letters.erase(std::remove(letters.begin(), letters.end(), '\0'), letters.end());
      const bool is_text = fold(letters).find("facet normal") != std::string::npos;
      // What cannot be a triangle that the count forgot is padding, or a line end.
      if (!is_text && count > 0 && bytes.size() > size &&
          (bytes.size() < size + 50 || bytes.find_first_not_of('\0', size) == std::string::npos))
        return bytes.substr(0, size);
      if (!is_text)
        refuse(
          name,
          "this is no CLI file, and no whole STL file: as a binary one it claims {} triangles, but has room for {}.",
          count,
          (std::max<std::size_t>(bytes.size(), 84) - 84) / 50);
      std::string text = decode_text(std::move(bytes), name);
      std::transform(text.begin(), text.end(), text.begin(), [](const unsigned char c) {
        return c == ',' ? '.' : char(c < 128 ? std::tolower(c) : '_');
      });
      if (text.find("endsolid") == std::string::npos)
        refuse(name, "the file ends before 'endsolid'. Is it cut short?");
      return text.substr(text.find("solid"));
    }

    std::vector<Triangle>
    read_triangles(const std::string &bytes, const std::string &name, const double unit)
    {
      Assimp::Importer     importer;
      const aiScene *const scene =
        importer.ReadFileFromMemory(bytes.data(), bytes.size(), 0, "stl");
      if (scene == nullptr)
        refuse(name, "the STL file cannot be read: {}", importer.GetErrorString());
      std::vector<Triangle> triangles;
      for (unsigned int m = 0; m < scene->mNumMeshes; ++m)
        for (unsigned int f = 0; f < scene->mMeshes[m]->mNumFaces; ++f)
          {
            Triangle &triangle = triangles.emplace_back();
            for (int c = 0; c < 3; ++c)
              {
                const aiVector3D &x =
                  scene->mMeshes[m]->mVertices[scene->mMeshes[m]->mFaces[f].mIndices[c]];
                if (!std::isfinite(norm(triangle[c] = unit * Vec3{x.x, x.y, x.z})))
                  refuse(name, "triangle {} has a corner that is not finite.", triangles.size());
              }
          }
      return triangles;
    }

    /// Two triangles compute the point on their common edge alike, so ends match exactly. A segment
    /// has its facet's inside on the left.
    std::vector<RawContour>
    chain(const std::vector<Outline::Edge> &segments)
    {
      std::multimap<std::pair<double, double>, std::size_t> ends;
      for (std::size_t s = 0; s < segments.size(); ++s)
        for (const Vec3 &end : {segments[s].from, segments[s].to})
          ends.emplace(std::pair(end.x, end.y), s);
      std::vector<char> is_used(segments.size());
      bool              do_facets_agree = true;
      const auto        extend          = [&](std::vector<Vec3> &points) {
        while (points.size() < 3 || norm(points.back() - points.front()) > 0)
          {
            const auto [first, past] = ends.equal_range({points.back().x, points.back().y});
            const auto next          = std::find_if(
              first, past, [&](const auto &entry) { return is_used[entry.second] == 0; });
            if (next == past)
              return;
            const auto &[from, to] = segments[next->second];
            is_used[next->second]  = 1;
            const bool is_forward  = norm(from - points.back()) == 0;
            do_facets_agree        = do_facets_agree && is_forward;
            points.push_back(is_forward ? to : from);
          }
      };
      std::vector<RawContour> contours;
      for (std::size_t s = 0; s < segments.size(); ++s)
        if (std::exchange(is_used[s], 1) == 0)
          {
            auto &[points, sense, bounds_body] =
              contours.emplace_back(RawContour{{segments[s].from, segments[s].to}});
            do_facets_agree = true;
            extend(points);
            bounds_body = do_facets_agree && norm(points.back() - points.front()) == 0;
            if (bounds_body)
              sense = signed_area(points) > 0 ? 1 : -1;
            else
              {
                std::reverse(points.begin(), points.end());
                extend(points);
              }
          }
      return contours;
    }
  } // namespace

  std::vector<RawLayer>
  slice_stl(std::string bytes, const std::string &name, const double unit, const double thickness)
  {
    std::vector<Triangle> triangles =
      read_triangles(as_assimp_reads_it(std::move(bytes), name), name, unit);
    Box box;
    for (const Triangle &triangle : triangles)
      for (const Vec3 &corner : triangle)
        box.add(corner);
    const double count = std::round(box.size().z / thickness);
    if (!(count >= 1 && count <= 1e5))
      refuse(
        name,
        "the part is {:g} m high, which makes {:g} layers of {:g} m. There may be 1 to 100000. Check Geometry/Slices/Unit.",
        box.size().z,
        count,
        thickness);

    std::vector<std::vector<Outline::Edge>> segments(std::size_t(count),
                                                     std::vector<Outline::Edge>{});
    for (Triangle &t : triangles)
      {
        const Vec3 normal = cross(t[1] - t[0], t[2] - t[0]);
        std::sort(t.begin(), t.end(), [](const Vec3 &a, const Vec3 &b) { return a.z < b.z; });
        for (auto l = std::size_t(std::max((t[0].z - box.lower.z) / thickness - 1, 0.));
             l < segments.size();
             ++l)
          {
            const double z = box.lower.z + (double(l) + 0.5) * thickness;
            if (z >= t[2].z)
              break;
            const auto on = [&](const Vec3 &low, const Vec3 &high) {
              const Vec3 point = between(low, high, (z - low.z) / (high.z - low.z));
              return Vec3{point.x, point.y, z};
            };
            if (z >= t[0].z)
              if (const Outline::Edge edge{on(t[0], t[2]),
                                           z < t[1].z ? on(t[0], t[1]) : on(t[1], t[2])};
                  norm(edge.to - edge.from) > 0)
                segments[l].push_back(cross(normal, edge.to - edge.from).z > 0 ?
                                        edge :
                                        Outline::Edge{edge.to, edge.from});
          }
      }

    std::vector<RawLayer> layers{{box.lower.z, {}}};
    for (std::size_t l = 0; l < segments.size(); ++l)
      layers.push_back({box.lower.z + double(l + 1) * thickness, chain(segments[l])});
    if (std::abs(layers.back().top - box.upper.z) > 1e-3 * thickness) // more than rounding
      layers.back().top = box.upper.z;
    return layers;
  }
} // namespace saiga
