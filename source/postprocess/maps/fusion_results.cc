#include "fusion_results.h"

#include <saiga/base/ranks.h>

#include <fmt/format.h>

namespace saiga
{
  namespace
  {
    std::string
    row_of_layer(const LayerMapper::Plan &plan, const std::vector<Square> &squares)
    {
      double area = 0, unfused = 0, volume = 0, deepest = 0, lit = 0, preheat = 0, highest = 0;
      for (const Square &square : squares)
        {
          area += square.area;
          unfused += square.area * square.unfused_share;
          volume += square.area * square.mean_depth;
          deepest = std::max<double>(deepest, square.greatest_depth);
          highest = std::max<double>(highest, square.preheat);
          if (square.time < infinity)
            {
              lit += square.area;
              preheat += square.area * square.mean_preheat;
            }
        }
      return fmt::format("{},{:.9g},{:.6g},{:.5g},{:.5g},{:.5g},{:.5g},{:.5g}\n",
                         plan.layer + 1,
                         plan.grids.top,
                         area,
                         volume / area,
                         deepest,
                         unfused / area,
                         lit > 0 ? preheat / lit : highest,
                         highest);
    }
  } // namespace

  FusionResults::FusionResults(const Process &process,
                               const double   spacing,
                               const bool     has_table,
                               const Json    &saved)
    // Ten worst places should not be one place ten times.
    : tally(std::max(1.9 * spacing, process.part->bounding_box().diameter() / 20))
    , voxels(process, spacing)
    , process(process)
    , spacing(spacing)
    , has_table(has_table)
  {
    layers.open(
      process.directory / "fusion_layers.csv",
      "layer,z_m,area_m2,mean_depth_m,greatest_depth_m,unfused_share,mean_preheat_K,preheat_K",
      saved.is_null() ? saved : saved.at("layers"));
    if (has_table)
      table.open(process.directory / "fusion.csv",
                 "layer,x_m,y_m,z_m,area_m2,mean_depth_m,greatest_depth_m,unfused_share,preheat_K",
                 saved.is_null() ? saved : saved.at("table"));

    if (saved.is_null())
      return;
    tally = saved.at("tally");
    voxels.restore(saved.at("voxels"));
  }

  void
  FusionResults::add(const LayerMapper::Plan &plan, const std::vector<Square> &squares)
  {
    if (squares.empty())
      return;
    tally.add(plan, squares);
    voxels.add(plan, squares);
    layers.append(row_of_layer(plan, squares));
    if (!has_table)
      return;

    std::string rows;
    for (const Square &square : squares)
      fmt::format_to(std::back_inserter(rows),
                     "{},{:.9g},{:.9g},{:.9g},{:.5g},{:.5g},{:.5g},{:.4g},{:.5g}\n",
                     plan.layer + 1,
                     (square.i + 0.5) * spacing,
                     (square.j + 0.5) * spacing,
                     plan.grids.top,
                     square.area,
                     square.mean_depth,
                     square.greatest_depth,
                     square.unfused_share,
                     square.preheat);
    table.append(rows);
  }

  Json
  FusionResults::save()
  {
    return {{"layers", layers.save()},
            {"table", has_table ? table.save() : Json()},
            {"tally", tally},
            {"voxels", voxels.save()}};
  }

  void
  FusionResults::finish(Json &summary)
  {
    layers.save();
    if (has_table)
      table.save();
    Json fusion =
      tally.summary(process.material.liquidus_temperature - process.material.platform_temperature);
    if (fusion.at("layers") == 0)
      return;
    ranks::on_first([&] { write_file(process.directory / "fusion.vtu", voxels.grid().as_vtu()); });
    fusion["grid_spacing_m"]     = spacing;
    summary["fusion"]            = fusion;
    summary["fusion"]["verdict"] = verdict_of(summary);
  }
} // namespace saiga
