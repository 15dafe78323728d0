#include "fusion_voxels.h"

#include <saiga/base/parallel/share_out.h>

#include <cstring>

namespace saiga
{
  FusionVoxels::FusionVoxels(const Process &process, const double spacing)
    : process(process)
  {
    // If they all hold metal, the file has about 30 MB.
    constexpr double most_voxels = 600'000;

    // Voxels first grow in height, and then on all sides.
    const std::vector<Layer> &layers = process.path.layers;
    const auto                count  = double(layers.size());
    const double              thickness =
      count > 1 ? (layers.back().top - layers[0].top) / (count - 1) : infinity;
    for (;;)
      {
        lattice = {spacing * squares_per_side};
        range   = CellRange::around(lattice, process.part->bounding_box(), 1);
        if (double(range.size()) * std::ceil(count / layers_per_sheet) <= most_voxels)
          break;
        ++(layers_per_sheet < count && layers_per_sheet * thickness < lattice.size ?
             layers_per_sheet :
             squares_per_side);
      }
  }

  void
  FusionVoxels::read_top(const LayerMapper::Plan        &plan,
                         const double                    z,
                         const InitialHeat::Temperature &temperature)
  {
    Sheet &sheet = sheets[plan.layer / layers_per_sheet];
    if (!sheet.voxels.empty())
      return;

    // The later layers of the sheet may reach a little further than this one.
    const Outline   &outline = *plan.grids.levels[0].sections[0].outline;
    std::vector<int> near;
    const auto       center_of = [&](const int v) {
      return lattice.point(range.i + v % range.ni + 0.5,
                           range.j + std::floor(double(v) / range.ni) + 0.5) +
             Vec3{0, 0, z};
    };
    for (int v = 0; v < int(range.size()); ++v)
      if (outline.contains(center_of(v)) ||
          outline.nearest_edge(center_of(v), 2 * lattice.size).item >= 0)
        near.push_back(v);

    const double platform = process.material.platform_temperature;
    const auto   found    = share_out(near.size(), 32, [&](const std::size_t n) {
      const auto own = temperature(center_of(near[n]), plan.grids.stack->slack());
      return std::vector{
        own ? *own : temperature(center_of(near[n]), 3 * lattice.size).value_or(platform)};
    });
    sheet.voxels.assign(range.size(), {0, 0, 0, 0, 0, 0, float(platform)});
    for (std::size_t n = 0; n < near.size(); ++n)
      sheet.voxels[near[n]].interlayer = float(found[n][0]);
  }

  void
  FusionVoxels::add(const LayerMapper::Plan &plan, const std::vector<Square> &squares)
  {
    const double thickness = plan.request.layer_thickness;
    Sheet       &sheet     = sheets.at(plan.layer / layers_per_sheet);
    sheet.bottom =
      std::min(sheet.bottom, plan.grids.top - (thickness > 0 ? thickness : plan.grids.pool.depth));
    sheet.top = plan.grids.top;
    ++sheet.n_layers;

    const auto voxel_of = [&](const int square) {
      return int(std::floor((square + 0.5) / squares_per_side));
    };
    for (const Square &square : squares)
      if (range.contains(voxel_of(square.i), voxel_of(square.j)))
        {
          Voxel     &voxel = sheet.voxels[range.number(voxel_of(square.i), voxel_of(square.j))];
          const auto area  = float(square.area / (lattice.size * lattice.size));
          voxel.area += area;
          voxel.depth += area * square.mean_depth;
          voxel.unfused += area * square.unfused_share;
          voxel.greatest_depth = std::max(voxel.greatest_depth, square.greatest_depth);
          voxel.preheat        = std::max(voxel.preheat, square.preheat);
          voxel.mean_preheat   = std::max(voxel.mean_preheat, square.mean_preheat);
        }
  }

  vtk::Grid
  FusionVoxels::grid() const
  {
    vtk::Grid grid({},
                   0,
                   {"melted_depth",
                    "greatest_depth",
                    "unfused_share",
                    "preheat",
                    "mean_preheat",
                    "interlayer_temperature",
                    "solid_share"});

    // A sheet shares its lower points with the sheet below, if that touches it.
    const CellRange  corners{range.i, range.j, range.ni + 1, range.nj + 1};
    std::vector<int> lower, upper;
    double           below = -infinity;
    for (const auto &entry : sheets)
      {
        const Sheet &sheet = entry.second;
        if (sheet.n_layers == 0)
          continue;
        lower = std::exchange(upper, std::vector(corners.size(), -1));
        if (std::abs(std::exchange(below, sheet.top) - sheet.bottom) >
            1e-3 * (sheet.top - sheet.bottom))
          lower = upper;

        for (int j = range.j; j < range.j + range.nj; ++j)
          for (int i = range.i; i < range.i + range.ni; ++i)
            if (const Voxel &voxel = sheet.voxels[range.number(i, j)]; voxel.area > 0)
              {
                // Corners 0 to 3 go round the bottom, and 4 to 7 the top.
                const auto n = [&](const int corner) {
                  const int  x = i + (corner + 1) / 2 % 2, y = j + corner / 2 % 2;
                  const Vec3 height{0, 0, corner < 4 ? sheet.bottom : sheet.top};
                  int       &number = (corner < 4 ? lower : upper)[corners.number(x, y)];
                  if (number < 0)
                    number = grid.add_point(lattice.point(x, y) + height, {});
                  return number;
                };
                grid.add_cell(vtk::Shape::hexahedron,
                              {n(0), n(1), n(2), n(3), n(4), n(5), n(6), n(7)},
                              {voxel.depth / voxel.area,
                               voxel.greatest_depth,
                               voxel.unfused / voxel.area,
                               voxel.preheat,
                               voxel.mean_preheat,
                               voxel.interlayer,
                               voxel.area / float(sheet.n_layers)});
              }
      }
    return grid;
  }

  nlohmann::json
  FusionVoxels::save() const
  {
    nlohmann::json saved = nlohmann::json::array();
    for (const auto &[number, sheet] : sheets)
      {
        const auto *const bytes = reinterpret_cast<const std::uint8_t *>(sheet.voxels.data());
        saved.push_back(
          {number,
           sheet.bottom,
           sheet.top,
           sheet.n_layers,
           nlohmann::json::binary({bytes, bytes + sheet.voxels.size() * sizeof(Voxel)})});
      }
    return saved;
  }

  void
  FusionVoxels::restore(const nlohmann::json &saved)
  {
    for (const nlohmann::json &entry : saved)
      {
        const auto &bytes = entry.at(4).get_binary();
        Sheet      &sheet = sheets[entry.at(0)] = {
               entry.at(1), entry.at(2), entry.at(3), std::vector<Voxel>(range.size())};
        std::memcpy(static_cast<void *>(sheet.voxels.data()),
                    bytes.data(),
                    std::min(bytes.size(), range.size() * sizeof(Voxel)));
      }
  }
} // namespace saiga
