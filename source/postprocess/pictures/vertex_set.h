#pragma once

#include <saiga/base/index.h>
#include <saiga/base/vec3.h>
#include <saiga/spline/topology.h>

#include <boost/container_hash/hash.hpp>

#include <unordered_map>

namespace saiga
{
  /// Gives each point of a part one number, whichever cell or patch it is reached from.
  ///
  /// A point is given by a "place": the parameters of its patch, with twice the patch's number
  /// added to the first. So the patches are unit cubes in a row, and one search serves them all. A
  /// point on an interface has a place in each patch that meets there.
  class VertexSet
  {
  public:
    /// Places that are closer in each direction are the same. This is a hundred times the rounding
    /// of trimmed outlines, and about what a position in single precision resolves.
    static constexpr double tolerance = 2e-7;

    /// The @p joints must outlive us.
    explicit VertexSet(const Topology &joints)
      : joints(joints)
    {}

    static Vec3
    origin_of(const int patch)
    {
      return {2. * patch, 0, 0};
    }

    static int
    patch_of(const Vec3 &place)
    {
      return int((place.x + 0.5) / 2);
    }

    /// Whether a place lies on that side of its patch, and another side is joined to it.
    bool
    is_on_interface(const Vec3 &place, int side) const;

    /// The place of the same point beyond that interface.
    Vec3
    across(const Vec3 &place, int side) const;

    /// All places of a point, with the given one first.
    std::vector<Vec3>
    places_of(const Vec3 &place) const;

    /// The number of the point. A new one gets the next, so they count from 0.
    int
    add(const Vec3 &place);

  private:
    const Topology &joints;
    /// All places with their numbers, by the cube of a grid that holds them.
    std::unordered_multimap<Triple, std::pair<Vec3, int>, boost::hash<Triple>> entries;
    int                                                                        n_points = 0;
  };
} // namespace saiga
