#include <saiga/analytic/gaussian_sums.h>
#include <saiga/correction/transfer.h>
#include <saiga/space/element_quadrature.h>

#include "cell_loads.h"

namespace saiga
{
  namespace
  {
    /// The load from one box, in the unit coordinates of a new cell, that lies in one old cell.
    class Overlap
    {
    public:
      Overlap(const Space &space,
              const int    cell,
              const Field &old,
              const int    old_cell,
              const Box   &old_in_new)
        : space(space)
        , cell(cell)
        , element(space.element(cell))
        , old_element(old.space->element(old_cell))
        , old_in_new(old_in_new)
      {
        old.space->gather(old_cell, old.coefficients, coefficients);
        if (space.chunk(cell) != nullptr &&
            old.space->cells_in(old.space->address(old_cell)).size() > 1)
          shared =
            common_prisms(*space.part().stack(), *space.chunk(cell), *old.space->chunk(old_cell));
      }

      void
      add(const Box        &unit,
          const Gaussians  &fields,
          const Conversion &convert,
          NodeValues       &loads) const
      {
        const std::vector<VolumePoint> points =
          shared ? volume_points(element, unit, space.degree() + 1, &*shared) :
                   volume_points(space, cell, unit, space.degree() + 1);
        std::vector<Vec3> positions(points.size());
        for (std::size_t q = 0; q < points.size(); ++q)
          positions[q] = points[q].position;
        std::vector<double> values = sum_values(fields, positions);
        for (std::size_t q = 0; q < points.size(); ++q)
          values[q] +=
            old_element.unit_field(coefficients, old_in_new.unit_of(points[q].unit)).value;
        if (convert)
          convert(points, values);

        NodeValues shapes;
        for (std::size_t q = 0; q < points.size(); ++q)
          {
            const double load = points[q].volume * values[q];
            element.values(points[q].unit, shapes);
            for (int n = 0; n < element.n_nodes(); ++n)
              loads[n] += load * shapes[n];
          }
      }

    private:
      const Space &space;
      int          cell;
      Element      element, old_element;
      Box          old_in_new;
      NodeValues   coefficients;
      /// Where the old leaf has several chunks, the part of the new cell that lies in ours.
      std::optional<std::vector<Prism>> shared;
    };
  } // namespace

  void
  add_transfer_load(const Space         &space,
                    const Field         &old,
                    const Gaussians     &fields,
                    const Conversion    &convert,
                    std::vector<double> &node_loads)
  {
    // A cell is cut into pieces of at most this many σ of the fields in it, on which the Gauss
    // points of the degree can follow a Gaussian.
    constexpr double sigmas_per_piece = 2;

    const std::vector<Patch> &old_patches = old.space->part().patches();
    add_cell_loads(space, node_loads, [&](const int cell, NodeValues &loads) {
      // Both parts are cut from the same whole, so its parameters are common ground.
      const Patch &patch = space.part().patches()[space.address(cell).patch];
      const auto   old_patch =
        std::find_if(old_patches.begin(), old_patches.end(), [&](const Patch &other) {
          return other.source == patch.source;
        });
      if (old_patch == old_patches.end())
        return false;
      const Box in_old =
        old_patch->window.unit_of(patch.window.at(space.tree().parameter_box(space.address(cell))));
      loads = {};
      for (const Address &leaf :
           old.space->tree().leaves_in(int(old_patch - old_patches.begin()), in_old))
        {
          const Box old_in_new = in_old.unit_of(old.space->tree().parameter_box(leaf));
          for (auto [old_cell, past] = old.space->cells_in(leaf); old_cell < past; ++old_cell)
            {
              const Overlap overlap(space, cell, old, old_cell, old_in_new);
              resolve_fields(space.element(cell),
                             old_in_new.intersection(unit_cube),
                             fields,
                             sigmas_per_piece,
                             [&](const Box &unit, const Gaussians &near) {
                               overlap.add(unit, near, convert, loads);
                             });
            }
        }
      return true;
    });
  }
} // namespace saiga
