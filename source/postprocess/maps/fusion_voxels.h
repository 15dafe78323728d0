#pragma once

#include <saiga/fusion/layer_mapper.h>
#include <saiga/postprocess/process.h>
#include <saiga/postprocess/vtk.h>

namespace saiga
{
  /// The maps of a whole build in 3D. Squares and layers are taken together as far as is needed to
  /// bound the number of voxels.
  class FusionVoxels
  {
  public:
    /// For squares of a @p spacing. The @p process must outlive us.
    FusionVoxels(const Process &process, double spacing);

    /// Reads the top that the layer of a @p plan will lie on, at the height @p z, if the layer is
    /// the first of its voxels. Collective.
    void
    read_top(const LayerMapper::Plan &plan, double z, const InitialHeat::Temperature &temperature);

    void
    add(const LayerMapper::Plan &plan, const std::vector<Square> &squares);

    vtk::Grid
    grid() const;

    nlohmann::json
    save() const;

    void
    restore(const nlohmann::json &saved);

  private:
    /// Sums over the squares, with their areas as shares of the voxel's plan.
    struct Voxel
    {
      float area = 0, depth = 0, unfused = 0, greatest_depth = 0, preheat = 0, mean_preheat = 0,
            interlayer = 0;
    };

    /// The voxels that some layers share.
    struct Sheet
    {
      double             bottom = infinity, top = -infinity;
      int                n_layers = 0;
      std::vector<Voxel> voxels;
    };

    const Process &process;
    int            squares_per_side = 1, layers_per_sheet = 1;
    Lattice        lattice;
    CellRange      range;

    std::map<int, Sheet> sheets;
  };
} // namespace saiga
