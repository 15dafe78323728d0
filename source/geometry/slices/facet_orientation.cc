#include <saiga/base/logging.h>

#include <boost/container_hash/hash.hpp>
#include <fmt/core.h>

#include <unordered_map>

#include "facets.h"

namespace saiga
{
  namespace
  {
    /// Side s of facet f has the number 3f + s, and runs from corner s to the next.
    using Sides = std::vector<int>;

    /// The same number for corners at the same place.
    std::vector<int>
    number_corners(const std::vector<Triangle> &facets)
    {
      using Place = std::array<double, 3>;
      std::unordered_map<Place, int, boost::hash<Place>> known(facets.size());
      std::vector<int>                                   numbers;
      for (const Triangle &facet : facets)
        for (const auto &[x, y, z] : facet) // adding 0 turns -0 into 0
          numbers.push_back(
            known.try_emplace({x + 0., y + 0., z + 0.}, known.size()).first->second);
      return numbers;
    }

    int
    next_corner(const int side)
    {
      return side - side % 3 + (side + 1) % 3;
    }

    /// In place of an opposite side: the edge has an odd number of sides, or is where bodies meet.
    constexpr int unpaired = -1, crowded = -2;

    /// For each side, the one other side on the same edge.
    Sides
    opposite_sides(const std::vector<int> &corners)
    {
      // Each side after its edge, which is named by its two corners.
      std::vector<std::pair<std::pair<int, int>, int>> sorted(corners.size());
      for (int side = 0; side < int(corners.size()); ++side)
        sorted[side] = {std::minmax(corners[side], corners[next_corner(side)]), side};
      std::sort(sorted.begin(), sorted.end());

      Sides opposite(corners.size(), unpaired);
      for (auto a = sorted.begin(), past = a; a != sorted.end(); a = past)
        {
          past = std::find_if(a, sorted.end(), [&](const auto &b) { return b.first != a->first; });
          for (auto side = a; side != past && (past - a) % 2 == 0; ++side)
            opposite[side->second] = past - a == 2 ? a[side == a ? 1 : 0].second : crowded;
        }
      return opposite;
    }

    /// Facets that are connected by edges which no further facet shares.
    struct FacetShell
    {
      std::vector<int> facets;
      Box              box;
      /// Negative if it faces inward. It means something only if the surface is closed.
      double volume    = 0;
      bool   is_closed = true;
      /// With leaks or repeats, two facets on one edge need not be of one body.
      bool is_sound = true;
    };

    /// Finds the surfaces, and sets @p signs to -1 for the facets that must turn to agree with the
    /// larger part of their surface's area.
    std::vector<FacetShell>
    find_surfaces(const std::vector<Triangle> &facets, std::vector<int> &signs)
    {
      // A surface has no volume if its mean thickness is below this share of its size, which is
      // rounding.
      constexpr double least_thickness = 1e-6;

      const std::vector<int>  corners  = number_corners(facets);
      const Sides             opposite = opposite_sides(corners);
      std::vector<FacetShell> surfaces;
      for (int seed = 0; seed < int(facets.size()); ++seed)
        if (signs[seed] == 0)
          {
            FacetShell &surface = surfaces.emplace_back(FacetShell{{seed}, {}});
            double      vote = 0, area = 0;
            signs[seed] = 1;
            for (std::size_t next = 0; next < surface.facets.size(); ++next)
              {
                const int f           = surface.facets[next];
                const auto &[a, b, c] = facets[f];
                const Vec3 normal     = cross(b - a, c - a);
                area += norm(normal) / 2;
                vote += signs[f] * norm(normal);
                surface.volume += signs[f] * dot(a - facets[seed][0], normal) / 6;
                for (int side = 3 * f; side < 3 * f + 3; ++side)
                  if (surface.box.add(facets[f][side % 3]); opposite[side] < 0)
                    {
                      surface.is_closed = false;
                      surface.is_sound  = surface.is_sound && opposite[side] == crowded;
                    }
                  else if (const int other = opposite[side] / 3; signs[other] == 0)
                    {
                      // Neighbours that agree run along their edge in opposite directions.
                      signs[other] =
                        corners[side] == corners[opposite[side]] ? -signs[f] : signs[f];
                      surface.facets.push_back(other);
                    }
              }
            // The copies of a facet that touches no other make a surface without volume.
            if (!surface.is_sound ||
                std::abs(surface.volume) < least_thickness * area * surface.box.diameter())
              {
                surface.is_closed = false;
                for (const int f : surface.facets)
                  signs[f] = 1;
              }
            else if (vote < 0)
              {
                surface.volume = -surface.volume;
                for (const int f : surface.facets)
                  signs[f] = -signs[f];
              }
          }
      return surfaces;
    }
  } // namespace

  void
  orient_facets(std::vector<Triangle> &facets, const std::string &name)
  {
    // A box may stick out of another by this share of its size, for the rounding of a file.
    constexpr double rounding = 1e-6;

    std::vector<int>              signs(facets.size(), 0);
    const std::vector<FacetShell> surfaces = find_surfaces(facets, signs);

    // If the surfaces are not all closed, the sections will have to tell what a cavity is.
    if (std::all_of(
          surfaces.begin(), surfaces.end(), [](const FacetShell &s) { return s.is_closed; }))
      {
        const BoxTree tree = tree_of(surfaces, &FacetShell::box);
        for (const FacetShell &surface : surfaces)
          {
            // What lies in a body that is inside out is inside out too.
            const FacetShell *outermost = &surface;
            tree.for_each_near(surface.box, 0, [&](const int s) {
              if (std::abs(surfaces[s].volume) > std::abs(outermost->volume) &&
                  lies_in(surface.box, surfaces[s].box, rounding))
                outermost = &surfaces[s];
            });
            if (outermost->volume < 0)
              for (const int f : surface.facets)
                signs[f] = -signs[f];
          }
      }

    for (std::size_t f = 0; f < facets.size(); ++f)
      if (signs[f] < 0)
        std::swap(facets[f][1], facets[f][2]);
    if (const auto first = std::find(signs.begin(), signs.end(), -1); first != signs.end())
      logging::warn(
        fmt::format("{}: near {} m, facets that face the wrong way were turned ({} in all).",
                    name,
                    to_string(facets[first - signs.begin()][0]),
                    std::count(signs.begin(), signs.end(), -1)));
  }
} // namespace saiga
