#include "plain_cells.h"

#include <saiga/geometry/stack.h>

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
  } // namespace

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
      Triple foot      = index;
      foot[up]         = lowest[up];
      const auto &tier = tiers[index[up] - inside.from[up]], &column = columns[plan.place_of(foot)];
      if (!tier || !column)
        return;
      Solid &made                  = pool->emplace_back(tier->front());
      made.matrices.terms[0].plan  = column->front().matrices.terms[0].plan;
      found[range.place_of(index)] = {pool, &made};
    });
    return found;
  }
} // namespace saiga
