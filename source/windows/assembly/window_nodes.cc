#include <saiga/windows/assembly/window_dofs.h>

#include <boost/pending/disjoint_sets.hpp>
#include <boost/range/irange.hpp>

#include <numeric>

#include "base/sorting.h"
#include "leg_order.h"

namespace saiga
{
  namespace
  {
    bool
    is_at_patch_side(const Levels &levels, const Address &function)
    {
      bool is_at = false;
      for (int d = 0; d < 3; ++d)
        is_at = is_at || function.index[d] == 0 ||
                function.index[d] + 1 ==
                  levels.line(function.level, function.patch, d).basis.n_functions();
      return is_at;
    }

    bool
    has_interface(const Levels &levels, const int patch)
    {
      const auto &neighbors = levels.part().topology().neighbors[patch];
      return std::any_of(
        neighbors.begin(), neighbors.end(), [](const auto &other) { return other.patch >= 0; });
    }

    /// The cell beyond a side, if the grid goes on there.
    std::optional<Address>
    beyond(const Levels &levels, Address cell, const int side)
    {
      const auto count = [&](const int patch, const int d) {
        return levels.line(cell.level, patch, d).basis.n_cells();
      };
      if (int &i = cell.index[side / 2] += side % 2 == 0 ? -1 : 1;
          i >= 0 && i < count(cell.patch, side / 2))
        return cell;
      const Topology::Neighbor &other = levels.part().topology().neighbors[cell.patch][side];
      if (other.patch < 0)
        return std::nullopt;
      Address there{other.patch, cell.level, {}};
      there.index[other.side / 2] =
        other.side % 2 == 0 ? 0 : count(other.patch, other.side / 2) - 1;
      for (int t = 0; t < 2; ++t)
        there.index[tangents(other.side)[other.swapped ? 1 - t : t]] =
          cell.index[tangents(side)[t]];
      return there;
    }

    /// How many of a cell's functions, along one direction, are not zero on a side.
    int
    count_on_side(const Levels &levels, const Address &cell, const int side)
    {
      const LineBasis &basis = levels.line(cell.level, cell.patch, side / 2).basis;
      const int        upper = cell.index[side / 2] + side % 2;
      return upper == 0 || upper == basis.n_cells() ?
               1 :
               basis.degree() + 1 - (basis.first_function(upper) - basis.first_function(upper - 1));
    }

    /// WindowDoFs::first_places() for uncut @p cells in one @p range, where no function is split.
    std::vector<int>
    first_places_in_box(const Levels                        &levels,
                        const int                            level,
                        const Region::Range                 &range,
                        const std::vector<WindowDoFs::Cell> &cells)
    {
      const int  m     = levels.degree() + 1;
      const auto first = [&](const int d, const int cell) {
        const LineBasis &basis = levels.line(level, range.patch, d).basis;
        return basis.first_function(cell) - basis.first_function(range.from[d]);
      };
      const int        nx = first(0, range.to[0] - 1) + m, ny = first(1, range.to[1] - 1) + m;
      std::vector<int> of_function(std::size_t(nx) * ny * (first(2, range.to[2] - 1) + m),
                                   std::numeric_limits<int>::max()),
        firsts(cells.size() * m * m * m);
      int at = 0;
      for (const WindowDoFs::Cell &cell : cells)
        {
          const auto [x, y, z] = cell.address.index;
          const int corner     = first(0, x) + nx * (first(1, y) + ny * first(2, z));
          for_each_index({}, {m, m, m}, [&](const Triple &i) {
            int &known = of_function[corner + i[0] + nx * (i[1] + ny * i[2])];
            firsts[at] = known = std::min(known, at);
            ++at;
          });
        }
      return firsts;
    }
  } // namespace

  std::vector<int>
  WindowDoFs::first_places() const
  {
    const int    m = levels.degree() + 1, n = nodes_per_cell();
    const Triple strides{1, m, m * m};
    if (region.ranges.size() == 1 && std::none_of(list.begin(), list.end(), [](const Cell &cell) {
          return cell.prisms != nullptr;
        }))
      return first_places_in_box(levels, level, region.ranges[0], list);

    std::vector<int>     firsts = all_up_to(list.size() * n), heights(firsts.size());
    boost::disjoint_sets sets(heights.data(), firsts.data());
    for (int cell = 0; cell < int(list.size()); ++cell)
      for (int d = 0; d < 3; ++d)
        if (Address below = list[cell].address; below.index[d]-- > 0)
          for (auto [other, past] = cells_at(below); other < past; ++other)
            if (are_joined(list[other], list[cell], d))
              {
                Triple shared{m, m, m};
                shared[d]       = count_on_side(levels, list[cell].address, 2 * d);
                const int shift = (m - shared[d]) * strides[d];
                for_each_index({}, shared, [&, other = other](const Triple &i) {
                  const int a = i[0] + m * (i[1] + m * i[2]);
                  sets.union_set(cell * n + a, other * n + a + shift);
                });
              }
    const auto all = boost::irange(int(firsts.size()));
    sets.compress_sets(all.begin(), all.end());
    sets.normalize_sets(all.begin(), all.end());
    return firsts;
  }

  /// Gives the nodes preliminary numbers, and returns the function of each.
  std::vector<Address>
  WindowDoFs::join_nodes()
  {
    const int    m = levels.degree() + 1, n = nodes_per_cell();
    const Triple strides{1, m, m * m};

    std::vector<Address>                  functions;
    std::unordered_map<std::int64_t, int> at_interfaces;
    numbers = first_places();
    for (int at = 0; at < int(numbers.size()); ++at)
      if (const int first = numbers[at]; first != at)
        numbers[at] = numbers[first];
      else
        {
          Address function = list[at / n].address;
          for (int d = 0; d < 3; ++d)
            function.index[d] =
              levels.line(level, function.patch, d).basis.first_function(function.index[d]) +
              at % n / strides[d] % m;
          numbers[at] = int(functions.size());
          if (has_interface(levels, function.patch) && is_at_patch_side(levels, function))
            numbers[at] =
              at_interfaces.try_emplace(levels.identify(function).first, numbers[at]).first->second;
          if (numbers[at] == int(functions.size()))
            functions.push_back(function);
        }
    count = int(functions.size());
    return functions;
  }

  std::vector<char>
  WindowDoFs::find_fixed(const std::vector<Address> &functions, const Solids &solids)
  {
    const int         m = levels.degree() + 1;
    std::vector<char> is_fixed(count), is_low(count);
    for (int cell = 0; cell < int(list.size()); ++cell)
      {
        if (solids[cell]->is_low)
          std::for_each_n(nodes(cell), m * m * m, [&](const int node) { is_low[node] = 1; });
        for (int side = 0; side < 6 && level > 0; ++side)
          if (const auto there = beyond(levels, list[cell].address, side);
              there && !region.contains(*there))
            {
              Triple    from{}, to{m, m, m};
              const int n = count_on_side(levels, list[cell].address, side);
              (side % 2 == 0 ? to : from)[side / 2] = side % 2 == 0 ? n : m - n;
              for_each_index(from, to, [&](const Triple &i) {
                is_fixed[nodes(cell)[i[0] + m * (i[1] + m * i[2])]] = 1;
              });
            }
      }
    for (int node = 0; node < count; ++node)
      if (is_low[node] != 0 && is_at_patch_side(levels, functions[node]) &&
          levels.identify(functions[node]).second)
        {
          is_fixed[node] = 1;
          platform_nodes.push_back(node);
        }
    return is_fixed;
  }

  /// Slices the window across its longest direction: that of the grid within one patch, and
  /// otherwise that of space.
  void
  WindowDoFs::sort_nodes(const std::vector<Address> &functions, const std::vector<char> &is_fixed)
  {
    const bool        is_one_grid = std::all_of(list.begin(), list.end(), [&](const Cell &cell) {
      return cell.address.patch == list[0].address.patch;
    });
    std::vector<Vec3> places(count);
    std::vector<int>  order;
    Box               box;
    for (int node = 0; node < count; ++node)
      if (is_fixed[node] == 0)
        {
          const Address &function = functions[node];
          for (int d = 0; d < 3; ++d)
            if (const Levels::Line &line = levels.line(level, function.patch, d); is_one_grid)
              places[node][d] = function.index[d];
            else
              {
                const auto [first, past] = line.basis.support(function.index[d]);
                places[node][d]          = (line.cuts[first] + line.cuts[past]) / 2;
              }
          if (!is_one_grid) // rounding must not decide between nodes above each other
            {
              const Vec3 position = levels.part().shape(function.patch).position(places[node]);
              for (int d = 0; d < 3; ++d)
                places[node][d] = std::round(1e3 * position[d] / levels.size(level) + 0.318);
            }
          box.add(places[node]);
          order.push_back(node);
        }

    Triple axes{0, 1, 2};
    sort_by(axes, [&](const int d) { return -box.size()[d]; });
    for (Vec3 &place : places)
      place = {place[axes[0]], place[axes[1]], place[axes[2]]};
    std::sort(order.begin(), order.end(), [&](const int a, const int b) {
      return std::tie(places[a].x, places[a].y, places[a].z, a) <
             std::tie(places[b].x, places[b].y, places[b].z, b);
    });

    free_count = int(order.size());

    const auto renumber = [&](const std::vector<int> &renumbered) {
      for (std::vector<int> *some : {&numbers, &platform_nodes})
        for (int &number : *some)
          number = renumbered[number];
    };
    std::vector<int> renumbered(count);
    for (int i = 0; i < free_count; ++i)
      renumbered[order[i]] = i;
    for (int node = 0, next = free_count; node < count; ++node)
      if (is_fixed[node] != 0)
        renumbered[node] = next++;
    renumber(renumbered);

    // A node is in a leg if its function has other nodes too. With less than this share of those,
    // no other order would narrow a window's band much. Level 0 may have separate bodies.
    constexpr double  least_split = 0.3;
    std::vector<char> is_split(free_count);
    for (int i = 1; i < free_count; ++i)
      if (functions[order[i]].index == functions[order[i - 1]].index &&
          functions[order[i]].patch == functions[order[i - 1]].patch)
        is_split[i] = is_split[i - 1] = 1;
    if (level == 0 ||
        double(std::count(is_split.begin(), is_split.end(), 1)) > least_split * free_count)
      by_place = order_for_legs(*this, is_split);
    if (by_place.empty())
      return;
    std::iota(renumbered.begin(), renumbered.end(), 0);
    std::copy(by_place.begin(), by_place.end(), renumbered.begin());
    renumber(renumbered);
  }
} // namespace saiga
