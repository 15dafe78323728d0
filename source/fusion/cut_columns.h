#pragma once

#include <saiga/base/aligned.h>
#include <saiga/fusion/grid_levels.h>

namespace saiga
{
  /// What the part makes of one column of a GridLevel.
  struct ColumnShape
  {
    /// The rows of `weights`. The first six are the shares of its difference to a neighbour that a
    /// cell gains in a step. The last is the solid share of each cell.
    enum Row
    {
      east,
      west,
      north,
      south,
      up,
      down,
      solid,
      n_rows
    };

    /// Null if the column holds no metal. Each row has an entry for each cell.
    const float *weights = nullptr;

    /// The share of its top that is solid.
    float area = 0;

    /// In m: where the metal under its top ends, or the column does.
    float thickness = 0;
  };

  /// The shapes of some columns of a level. They are worked out when first asked for, a block at a
  /// time.
  class CutColumns
  {
  public:
    /// The @p level must outlive us.
    CutColumns(const GridLevel &level, double diffusivity, const CellRange &range);

    /// The column (i, j), which must lie in the range.
    const ColumnShape &
    operator()(const int i, const int j)
    {
      const int bi = i >> block_bits, bj = j >> block_bits;
      Block    &block = blocks[block_range.number(bi, bj)];
      if (block.shapes.empty())
        block = make_block(bi, bj);
      return block.shapes[(((j & (side - 1)) << block_bits) + (i & (side - 1))) & block.mask];
    }

  private:
    static constexpr int block_bits = 4, side = 1 << block_bits;

    struct Block
    {
      /// Row by row, or one for all if the mask is 0.
      std::vector<ColumnShape> shapes;
      int                      mask = 0;
      AlignedVector<float>     weights;
    };

    Block
    make_block(int bi, int bj) const;

    const GridLevel   &level;
    CellRange          block_range;
    std::vector<Block> blocks;

    /// The weights of a solid column: to the sides, up and down.
    std::vector<float> sideways, upward, downward;
  };
} // namespace saiga
