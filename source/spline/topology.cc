#include <saiga/spline/topology.h>

#include <algorithm>

namespace saiga
{
  std::vector<Topology::Image>
  Topology::images(const Address &address, const std::function<int(int)> &count) const
  {
    const auto end_index = [&](const int patch, const int side) {
      return side % 2 == 0 ? 0 : count(lines[patch][side / 2]) - 1;
    };
    std::vector<Image> found{{address, 0}};
    for (std::size_t next = 0; next < found.size(); ++next)
      for (int side = 0; side < 6; ++side)
        {
          const auto [here, crossed] = found[next];
          const Neighbor &neighbor   = neighbors[here.patch][side];
          if (neighbor.patch < 0 || here.index[side / 2] != end_index(here.patch, side))
            continue;
          Image image{{neighbor.patch, here.level, {}}, 1 << (neighbor.side / 2)};
          image.address.index[neighbor.side / 2] = end_index(neighbor.patch, neighbor.side);
          for (int t = 0; t < 2; ++t)
            {
              const int ours              = tangents(side)[t],
                        theirs            = tangents(neighbor.side)[neighbor.swapped ? 1 - t : t];
              image.address.index[theirs] = here.index[ours];
              image.crossed |= (crossed >> ours & 1) << theirs;
            }
          if (std::none_of(found.begin(), found.end(), [&](const Image &known) {
                return known.address.key() == image.address.key();
              }))
            found.push_back(image);
        }
    return found;
  }

  std::uint64_t
  Topology::canonical_key(const Address &address, const std::function<int(int)> &count) const
  {
    std::uint64_t least = address.key();
    for (const Image &image : images(address, count))
      least = std::min(least, image.address.key());
    return least;
  }
} // namespace saiga
