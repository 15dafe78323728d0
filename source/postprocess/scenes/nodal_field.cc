#include <saiga/postprocess/nodal_field.h>
#include <saiga/space/mesh.h>

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>

namespace saiga
{
  NodalField::NodalField(const Space &space)
    : space(space)
    , dofs(space.mesh().triangulation())
  {
    if (space.part().stack() != nullptr)
      dofs.distribute_dofs(dealii::FE_DGQ<3>(space.degree()));
    else if (space.basis_kind() != Basis::simplex)
      dofs.distribute_dofs(dealii::FE_Q<3>(space.degree()));
    else if (space.owned_cells().size() > 0)
      dofs.distribute_dofs(space.mesh().finite_element());
  }

  const dealii::Mapping<3> &
  NodalField::mapping() const
  {
    return space.mesh().mapping();
  }

  unsigned int
  NodalField::active_index(const int cell) const
  {
    const std::size_t per_cell = space.basis_kind() == Basis::simplex ? 6 : 1;
    return space.mesh()
      .pieces()
      .at(per_cell * (cell - space.owned_cells().begin))
      .iterator->active_cell_index();
  }

  dealii::Vector<double>
  NodalField::interpolate(const std::function<double(const CellPoint &)> &value) const
  {
    dealii::Vector<double>                       values(dofs.n_dofs());
    std::vector<dealii::types::global_dof_index> indices;
    if (values.size() == 0)
      return values;
    for (const auto &piece : dofs.active_cell_iterators())
      if (const NumberRange cells = space.cells_in(space.mesh().address(piece));
          !piece->is_artificial() && cells.size() > 0)
        {
          indices.resize(dofs.get_fe().n_dofs_per_cell());
          piece->get_dof_indices(indices);
          for (unsigned int i = 0; i < indices.size(); ++i)
            {
              const dealii::Point<3> &unit = dofs.get_fe().get_unit_support_points()[i];
              values[indices[i]] =
                value({cells.begin,
                       space.basis_kind() == Basis::simplex ?
                         unit_corner(int((*space.mesh().pieces()[piece->index()].rows)[i])) :
                         Vec3{unit[0], unit[1], unit[2]}});
            }
        }
    return values;
  }

  dealii::Vector<double>
  NodalField::correction(const Solution &solution, const double time) const
  {
    Solution::Cell nodes;
    NodeValues     shapes;
    int            cell = -1;
    return interpolate([&](const CellPoint &point) {
      if (std::exchange(cell, point.cell) != point.cell)
        solution.gather(cell, nodes);
      space.element(cell).values(point.unit, shapes);
      return solution.combine(shapes, nodes).at(solution.step.share_at(time));
    });
  }

  dealii::Vector<double>
  NodalField::correction(const TemperatureField &field, const double time) const
  {
    return interpolate([&](const CellPoint &point) {
      return field.correction(point, time).value - field.material().platform_temperature;
    });
  }
} // namespace saiga
