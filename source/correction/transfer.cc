#include <saiga/analytic/gaussian_sums.h>
#include <saiga/correction/transfer.h>
#include <saiga/space/element_quadrature.h>

#include "cell_loads.h"

namespace saiga
{
  namespace
  {
    /// Adds the @p loads from what a new @p cell shares with an old one. That has the box @p
    /// old_in_new in the new cell's unit coordinates.
    void
    add_overlap(const Space      &space,
                const int         cell,
                const Field      &old,
                const int         old_cell,
                const Box        &old_in_new,
                const Gaussians  &fields,
                const Conversion &convert,
                NodeValues       &loads)
    {
      // A cell is cut into pieces of at most this many σ of the fields in it, on which the Gauss
      // points of the degree can follow a Gaussian.
      constexpr double sigmas_per_piece = 2;

      const Element element = space.element(cell), old_element = old.space->element(old_cell);
      NodeValues    coefficients;
      old.space->gather(old_cell, old.coefficients, coefficients);
      // Where the old leaf has several chunks, only some of the new cell lies in this one.
      std::optional<std::vector<Prism>> shared;
      if (space.chunk(cell) != nullptr &&
          old.space->cells_in(old.space->address(old_cell)).size() > 1)
        shared =
          common_prisms(*space.part().stack(), *space.chunk(cell), *old.space->chunk(old_cell));

      const auto add_piece = [&](const Box &unit, const Gaussians &near) {
        const std::vector<VolumePoint> points =
          shared ? volume_points(element, unit, space.degree() + 1, &*shared) :
                   volume_points(space, cell, unit, space.degree() + 1);
        std::vector<double> values = sum_values(near, positions_of(points));
        for (std::size_t q = 0; q < points.size(); ++q)
          values[q] +=
            old_element.unit_field(coefficients, old_in_new.unit_of(points[q].unit)).value;
        if (convert)
          convert(points, values);
        add_moments(element, points, values, loads);
      };
      resolve_fields(
        element, old_in_new.intersection(unit_cube), fields, sigmas_per_piece, add_piece);
    }
  } // namespace

  void
  add_transfer_load(const Space         &space,
                    const Field         &old,
                    const Gaussians     &fields,
                    const Conversion    &convert,
                    std::vector<double> &node_loads)
  {
    const std::vector<Patch> &old_patches = old.space->part().patches();
    add_cell_loads(space, node_loads, [&](const int cell, NodeValues &loads) {
      // Both parts are cut from the same whole, so its parameters are common ground.
      const Patch &patch = space.part().patches()[space.address(cell).patch];
      const auto   old_patch =
        std::find_if(old_patches.begin(), old_patches.end(), [&](const Patch &other) {
          return other.source == patch.source;
        });
      if (old_patch == old_patches.end())
        return;
      const Box in_old =
        old_patch->window.unit_of(patch.window.at(space.tree().parameter_box(space.address(cell))));

      for (const Address &leaf :
           old.space->tree().leaves_in(int(old_patch - old_patches.begin()), in_old))
        {
          const Box old_in_new = in_old.unit_of(old.space->tree().parameter_box(leaf));
          for (auto [old_cell, past] = old.space->cells_in(leaf); old_cell < past; ++old_cell)
            add_overlap(space, cell, old, old_cell, old_in_new, fields, convert, loads);
        }
    });
  }
} // namespace saiga
