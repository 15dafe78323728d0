#include <saiga/spline/cell_tree.h>

namespace saiga
{
  CellTree::CellTree(Topology                             topology,
                     std::vector<std::vector<Breakpoint>> breakpoints,
                     const int                            degree)
    : joints(std::move(topology))
    , cuts(std::move(breakpoints))
    , degree(degree)
  {
    for (const Address &root : roots())
      split[root.key()] = false;
    leaf_count = split.size();
  }

  bool
  CellTree::is_split(const Address &cell) const
  {
    const auto found = split.find(cell.key());
    return found != split.end() && found->second;
  }

  bool
  CellTree::can_split(const Address &cell) const
  {
    return std::all_of(cuts.begin(), cuts.end(), [&](const auto &line) {
      return (line.size() << (cell.level + 1)) * std::max(degree, 4) <
             std::size_t(Address::most_indices);
    });
  }

  void
  CellTree::refine(const Address &cell)
  {
    if (is_split(cell))
      return;
    if (cell.level > 0)
      require_around(cell, 1);
    if (cell.level > 1 && degree > 1)
      require_around(cell.parent(), degree);
    split[cell.key()] = true;
    for (int c = 0; c < 8; ++c)
      split[cell.child(c).key()] = false;
    leaf_count += 7;
    levels = std::max(levels, cell.level + 2);
  }

  /// Makes the cells of this level exist within so many rings. Functions are only continuous
  /// across an interface, so the rings reach one cell into another patch.
  void
  CellTree::require_around(const Address &cell, const int rings)
  {
    const auto count = [&](const int line) {
      return n_cells(line, cell.level);
    };
    for (const Topology::Image &image : joints.images(cell, count))
      {
        const Address &center = image.address;
        Triple         from, to;
        for (int d = 0; d < 3; ++d)
          {
            const int reach = (image.crossed >> d & 1) != 0 ? 0 : rings;
            from[d]         = std::max(center.index[d] - reach, 0) / 2;
            to[d] =
              std::min(center.index[d] + reach, count(joints.lines[center.patch][d]) - 1) / 2 + 1;
          }
        for_each_index(from, to, [&](const Triple &index) {
          refine({center.patch, cell.level - 1, index});
        });
      }
  }

  std::vector<Address>
  CellTree::roots() const
  {
    std::vector<Address> cells;
    for (int patch = 0; patch < joints.n_patches(); ++patch)
      {
        const Triple &line = joints.lines[patch];
        for_each_index({},
                       {n_cells(line[0], 0), n_cells(line[1], 0), n_cells(line[2], 0)},
                       [&](const Triple &index) {
                         cells.push_back({patch, 0, index});
                       });
      }
    return cells;
  }

  std::vector<Address>
  CellTree::leaves() const
  {
    std::vector<Address> found;
    for (int patch = 0; patch < joints.n_patches(); ++patch)
      for (const Address &leaf : leaves_in(patch, unit_cube))
        found.push_back(leaf);
    return found;
  }

  double
  CellTree::cut_position(const int line, const int level, const int index) const
  {
    const int    root = index >> level, offset = index - (root << level);
    const double left = cuts[line][root].position;
    return offset == 0 ? left :
                         left + (cuts[line][root + 1].position - left) * offset / (1 << level);
  }

  Box
  CellTree::parameter_box(const Address &cell) const
  {
    Box box;
    for (int d = 0; d < 3; ++d)
      {
        box.lower[d] = cut_position(joints.lines[cell.patch][d], cell.level, cell.index[d]);
        box.upper[d] = cut_position(joints.lines[cell.patch][d], cell.level, cell.index[d] + 1);
      }
    return box;
  }

  Triple
  CellTree::root_at(const int patch, const Vec3 &u) const
  {
    Triple index;
    for (int d = 0; d < 3; ++d)
      {
        const auto &line = cuts[joints.lines[patch][d]];
        const auto  above =
          std::partition_point(line.begin() + 1, line.end() - 1, [&](const Breakpoint &cut) {
            return cut.position <= u[d];
          });
        index[d] = int(above - line.begin()) - 1;
      }
    return index;
  }

  std::vector<Address>
  CellTree::leaves_in(const int patch, const Box &parameters) const
  {
    std::vector<Address> found, pending;
    const Triple         last = root_at(patch, parameters.upper);
    for_each_index(root_at(patch, parameters.lower),
                   {last[0] + 1, last[1] + 1, last[2] + 1},
                   [&](const Triple &index) {
                     pending.push_back({patch, 0, index});
                   });
    while (!pending.empty())
      {
        const Address cell = pending.back();
        pending.pop_back();
        const Vec3 shared = parameter_box(cell).intersection(parameters).size();
        if (std::min({shared.x, shared.y, shared.z}) < 1e-12)
          continue;
        if (is_split(cell))
          for (int c = 0; c < 8; ++c)
            pending.push_back(cell.child(c));
        else
          found.push_back(cell);
      }
    // The last cell was taken first.
    std::reverse(found.begin(), found.end());
    return found;
  }

  Address
  CellTree::leaf_at(const int patch, const Vec3 &u) const
  {
    Address cell{patch, 0, root_at(patch, u)};
    while (is_split(cell))
      {
        const Vec3 middle = parameter_box(cell).center();
        cell              = cell.child((u.x >= middle.x ? 1 : 0) + (u.y >= middle.y ? 2 : 0) +
                          (u.z >= middle.z ? 4 : 0));
      }
    return cell;
  }

  bool
  CellTree::is_at_patch_side(const Address &cell, const int side) const
  {
    return cell.index[side / 2] ==
           (side % 2 == 0 ? 0 : n_cells(joints.lines[cell.patch][side / 2], cell.level) - 1);
  }
} // namespace saiga
