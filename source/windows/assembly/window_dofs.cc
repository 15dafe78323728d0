#include <saiga/base/threads.h>
#include <saiga/geometry/stack.h>
#include <saiga/windows/assembly/window_dofs.h>

namespace saiga
{
  namespace
  {
    /// Whether the slices cover a @p range with room to spare, as far as they are built.
    bool
    is_covered(const Levels        &levels,
               const BuiltPart     &built,
               const Region::Range &range,
               const int            level)
    {
      // As a share of a cell. It is far more than any rounding.
      constexpr double room = 0.05;

      const auto [i, j, k] = range.to;
      Box box              = levels.element({0, level, range.from}).block().box;
      box.add(levels.element({0, level, {i - 1, j - 1, k - 1}}).block().box);
      const Vec3 margin = room * levels.size(level) * Vec3{1, 1, 1};
      box               = {box.lower - margin, box.upper + margin};

      const Stack &stack = *levels.part().stack();
      const auto [first, past] =
        stack.slabs_between(box.lower.z, std::min(box.upper.z, built.part->top() + margin.z));
      for (std::size_t slab = first; slab < past; ++slab)
        if (const Outline &outline = *stack.slabs()[slab].outline;
            outline.may_cross(box) || !outline.contains(box.center()))
          return false;
      return first < past;
    }

    /// The solid of each cell of a @p range, in the order of for_each_index(), or null where that
    /// is not plain or not built. A plain cell has no wall and is not cut, in a patch that is a
    /// plan drawn straight up. It has the plan of its column and the depth of its tier, so only one
    /// cell of each of those goes through the @p store.
    Solids
    plain_solids(const CellStore     &store,
                 const BuiltPart     &built,
                 const Region::Range &range,
                 const int            level)
    {
      Solids                 found(range.size());
      const Levels          &levels   = store.levels;
      const Levels::Posture &posture  = levels.posture(range.patch);
      const bool             is_stack = levels.part().stack() != nullptr;
      if (!posture.is_extruded || (is_stack && !is_covered(levels, built, range, level)))
        return found;

      Region::Range inside = range;
      for (int d = 0; d < 3 && !is_stack; ++d)
        {
          if (levels.part().side_kind(range.patch, 2 * d) == SideKind::wall)
            inside.from[d] = std::max(inside.from[d], 1);
          if (levels.part().side_kind(range.patch, 2 * d + 1) == SideKind::wall)
            inside.to[d] =
              std::min(inside.to[d], levels.line(level, range.patch, d).basis.n_cells() - 1);
          if (inside.from[d] >= inside.to[d])
            return found;
        }

      const int  up     = posture.vertical;
      const auto solids = [&](const Triple &index) {
        return store.solids({range.patch, level, index}, built);
      };
      Triple lowest = inside.from, past = inside.to;
      lowest[up] = posture.rises ? inside.from[up] : inside.to[up] - 1;
      past[up]   = lowest[up] + 1;
      std::vector<std::shared_ptr<const std::vector<Solid>>> columns, tiers;
      for_each_index(lowest, past, [&](const Triple &index) { columns.push_back(solids(index)); });
      for (Triple index = inside.from; index[up] < inside.to[up]; ++index[up])
        tiers.push_back(solids(index));

      const auto pool = std::make_shared<std::vector<Solid>>();
      pool->reserve(inside.size());
      const Region::Range plan{range.patch, lowest, past};
      for_each_index(inside.from, inside.to, [&](const Triple &index) {
        Triple foot        = index;
        foot[up]           = lowest[up];
        const auto &tier   = tiers[index[up] - inside.from[up]],
                   &column = columns[plan.place_of(foot)];
        if (!tier || !column)
          return;
        Solid &made                  = pool->emplace_back(tier->front());
        made.matrices.terms[0].plan  = column->front().matrices.terms[0].plan;
        found[range.place_of(index)] = {pool, &made};
      });
      return found;
    }
  } // namespace

  WindowDoFs::WindowDoFs(const CellStore &store,
                         const BuiltPart &built,
                         const Region    &region,
                         Solids          &solids)
    : DoFMap(store.levels.degree(), store.levels.size(region.level))
    , levels(store.levels)
    , level(region.level)
    , region(region)
    , built_boxes(built.parameters)
    , layer(built.layer)
  {
    // Most cells are found in the store, so a thread takes many at a time.
    constexpr std::size_t grain = 128;

    // A cell that is not plain has any number of solids. One in two ranges belongs to the first.
    struct Found
    {
      Address                                   address;
      std::shared_ptr<const Solid>              plain;
      std::shared_ptr<const std::vector<Solid>> others;
    };

    std::vector<Found>       found;
    std::vector<std::size_t> wanted;
    for (const Region::Range &range : region.ranges)
      {
        Solids plain = plain_solids(store, built, range, level);
        for_each_index(range.from, range.to, [&](const Triple &i) {
          Found &cell = found.emplace_back(Found{{range.patch, level, i}, nullptr, nullptr});
          if (place_of(cell.address) + 1 != int(found.size()))
            return;
          if (cell.plain = std::move(plain[range.place_of(i)]); !cell.plain)
            wanted.push_back(found.size() - 1);
        });
      }
    parallel_for(wanted.size(), grain, [&](const std::size_t w) {
      found[wanted[w]].others = store.solids(found[wanted[w]].address, built);
    });

    list.reserve(found.size());
    solids.reserve(found.size());
    for (auto &[address, plain, others] : found)
      {
        starts.push_back(int(solids.size()));
        if (plain)
          solids.push_back(std::move(plain));
        for (std::size_t i = 0; others && i < others->size(); ++i)
          solids.emplace_back(others, &(*others)[i]);
        while (list.size() < solids.size())
          list.push_back({address, solids[list.size()]->prisms});
      }
    starts.push_back(int(list.size()));

    const std::vector<Address> functions = join_nodes();
    sort_nodes(functions, find_fixed(functions, solids));
  }

  Box
  WindowDoFs::filled(const int cell) const
  {
    const Box whole = levels.parameters(list[cell].address);
    return list[cell].prisms ?
             unit_cube :
             whole.unit_of(whole.intersection(built_boxes[list[cell].address.patch]));
  }

  bool
  WindowDoFs::may_reach_top(const int cell) const
  {
    return levels.reaches_top(list[cell].address, built_boxes[list[cell].address.patch]);
  }

  /// A cell below the top is the same in all later layers.
  std::optional<std::array<std::int64_t, 2>>
  WindowDoFs::name(const int cell) const
  {
    const std::int64_t top   = may_reach_top(cell) ? layer + 1 : 0,
                       piece = cell - cells_at(list[cell].address).begin;
    return {{levels.key(list[cell].address), (top << 24 | piece) << 8 | level}};
  }

  int
  WindowDoFs::place_of(const Address &address) const
  {
    int first = 0;
    for (const Region::Range &range : region.ranges)
      {
        if (const int place = range.patch == address.patch ? range.place_of(address.index) : -1;
            place >= 0)
          return first + place;
        first += range.size();
      }
    return -1;
  }

  NumberRange
  WindowDoFs::cells_at(const Address &address) const
  {
    const int place = place_of(address);
    return place < 0 ? NumberRange() : NumberRange{starts[place], starts[place + 1]};
  }

  std::pair<double, int>
  WindowDoFs::nearest(const NumberRange range, const Vec3 &point) const
  {
    std::pair<double, int> best{infinity, -1};
    for (int cell = range.begin; cell < range.end; ++cell)
      for (const Prism &prism : *list[cell].prisms)
        best = std::min(best, {prism.distance(point), cell});
    return best;
  }

  int
  WindowDoFs::holder(const Address &address, const Cell &cell, const Levels &of) const
  {
    // A whole cell is represented by a point this share of its height above its bottom. That is
    // solid even if the top of the part lies in the cell.
    constexpr double above_bottom = 1e-3;

    const NumberRange range = cells_at(address);
    if (range.size() <= 1)
      return range.size() == 1 ? range.begin : -1;
    if (!cell.prisms)
      return nearest(range, of.element(cell.address).map({0.5, 0.5, above_bottom}).position).second;
    const Prism &prism = cell.prisms->front();
    const Vec3   edge  = between(prism.loops[0][0], prism.loops[0][1], 0.5);
    return nearest(range, {edge.x, edge.y, (prism.bottom + prism.top) / 2}).second;
  }

  std::optional<CellPoint>
  WindowDoFs::locate(const Location &location) const
  {
    // A point on the surface may fall into the cell beside it, which is empty or holds only what
    // lies beyond a gap. So within this share of a cell from a side, the neighbour is tried too.
    // The search ends at a solid that the point touches, to this share of a cell.
    constexpr double near_side = 0.05, touching = 1e-6;

    const Address first  = levels.cell_at(level, location);
    const Vec3    inside = levels.parameters(first).unit_of(location.u);

    Triple other{};
    for (int d = 0; d < 3; ++d)
      other[d] = inside[d] < near_side && first.index[d] > 0 ? -1 : int(inside[d] > 1 - near_side);
    std::pair<double, int> best{infinity, -1};
    for (int corner = 0; corner < 8 && best.first > touching * levels.size(level); ++corner)
      {
        Address address = first;
        for (int d = 0; d < 3; ++d)
          address.index[d] += (corner >> d & 1) * other[d];
        const NumberRange range = cells_at(address);
        if (range.size() == 1 && (other == Triple{} || !list[range.begin].prisms))
          best = {0, range.begin};
        else if (range.size() > 0)
          if (const auto found =
                nearest(range, levels.part().shape(location.patch).position(location.u));
              found.first < best.first)
            best = found;
      }
    if (best.second < 0)
      return std::nullopt;
    const Address &found = list[best.second].address;
    return CellPoint{best.second,
                     found.index == first.index ? inside :
                                                  levels.parameters(found).unit_of(location.u)};
  }

  bool
  WindowDoFs::are_joined(const Cell &lower, const Cell &upper, const int direction) const
  {
    const bool are_alone =
      (!lower.prisms && !upper.prisms) ||
      (cells_at(lower.address).size() == 1 && cells_at(upper.address).size() == 1);
    if (are_alone && (!lower.prisms || !upper.prisms))
      return true;

    const Stack &stack = *levels.part().stack();
    if (are_alone && direction == 2)
      if (const double z = lower.prisms->back().top;
          std::abs(upper.prisms->front().bottom - z) < stack.slack() / 2)
        if (const auto [first, past] =
              stack.slabs_between(z - 2 * stack.slack(), z + 2 * stack.slack());
            past == first + 1) // one slab passes through both
          return true;

    const auto chunk = [&](const Cell &cell) {
      return cell.prisms ? Chunk{false, *cell.prisms, {}, {}, {}} :
                           chunks_in(stack, levels.element(cell.address).block().box).at(0);
    };
    return saiga::are_joined(stack, chunk(lower), chunk(upper));
  }
} // namespace saiga
