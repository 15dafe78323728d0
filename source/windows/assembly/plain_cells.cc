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
        stack.slabs_between(box.lower.z, std::min(box.upper.z, built.part()->top() + margin.z));
      for (std::size_t slab = first; slab < past; ++slab)
        if (const Outline &outline = *stack.slabs()[slab].outline;
            outline.may_cross(box) || !outline.contains(box.center()))
          return false;
      return first < past;
    }
  } // namespace

  PlainCells::PlainCells(const CellStore     &store,
                         const BuiltPart     &built,
                         const Region::Range &range,
                         const int            level)
    : plain{range.patch, {}, {}}
  {
    const Levels          &levels   = store.levels;
    const Levels::Posture &posture  = levels.posture(range.patch);
    const bool             is_stack = levels.part().stack() != nullptr;
    if (!posture.is_extruded || (is_stack && !is_covered(levels, built, range, level)))
      return;

    Region::Range inside = range;
    for (int d = 0; d < 3 && !is_stack; ++d)
      {
        if (levels.part().side_kind(range.patch, 2 * d) == SideKind::wall)
          inside.from[d] = std::max(inside.from[d], 1);
        if (levels.part().side_kind(range.patch, 2 * d + 1) == SideKind::wall)
          inside.to[d] =
            std::min(inside.to[d], levels.line(level, range.patch, d).basis.n_cells() - 1);
        if (inside.from[d] >= inside.to[d])
          return;
      }

    up                = posture.vertical;
    const auto solids = [&](const Triple &index) {
      return store.solids({range.patch, level, index}, built);
    };
    Triple lowest = inside.from, past = inside.to;
    lowest[up] = posture.rises ? inside.from[up] : inside.to[up] - 1;
    past[up]   = lowest[up] + 1;
    for_each_index(lowest, past, [&](const Triple &index) { columns.push_back(solids(index)); });
    for (Triple index = inside.from; index[up] < inside.to[up]; ++index[up])
      tiers.push_back(solids(index));
    pool->reserve(columns.size() * tiers.size());
    plain = inside;
  }

  std::shared_ptr<const Solid>
  PlainCells::solid(const Triple &index)
  {
    std::size_t column = 0;
    for (int d = 2; d >= 0; --d)
      if (index[d] < plain.from[d] || index[d] >= plain.to[d])
        return nullptr;
      else if (d != up)
        column = column * (plain.to[d] - plain.from[d]) + (index[d] - plain.from[d]);
    const auto &tier = tiers[index[up] - plain.from[up]];
    if (!tier || !columns[column])
      return nullptr;

    Solid &made                 = pool->emplace_back(tier->front());
    made.matrices.terms[0].plan = columns[column]->front().matrices.terms[0].plan;
    return {pool, &made};
  }
} // namespace saiga
