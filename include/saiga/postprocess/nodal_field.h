/// @file
/// The correction as a deal.II DoFHandler and a vector.

#pragma once

#include <saiga/postprocess/temperature_field.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/vector.h>

#include <functional>

namespace saiga
{
  /// Lagrange elements on the triangulation of a Space, which hold each of its fields exactly. So
  /// `KellyErrorEstimator`, `VectorTools::integrate_difference()` and `DataOut` can read T̂.
  ///
  /// @code
  /// const NodalField nodal(field.space());
  /// dealii::DataOut<3> out;
  /// const dealii::Vector<double> values = nodal.correction(field, field.end());
  /// out.add_data_vector(nodal.dof_handler(), values, "correction");
  /// out.build_patches(nodal.mapping());
  /// @endcode
  ///
  /// The elements are FE_Q or FE_SimplexP. A sliced part has FE_DGQ, since a field may jump across
  /// a gap. Its cells reach into the powder: there the field is continued from the cell's first
  /// piece of solid, or is zero if it has none.
  class NodalField
  {
  public:
    /// Numbers the nodes. All MPI ranks must make this call, and the @p space must outlive us.
    explicit NodalField(const Space &space);

    /// What the vectors belong to.
    const dealii::DoFHandler<3> &
    dof_handler() const
    {
      return dofs;
    }

    /// That of Space::mesh().
    const dealii::Mapping<3> &
    mapping() const;

    /// Where a vector with an entry for each active cell has that of a @p cell of the space, which
    /// this rank owns. Six tetrahedra have the six entries from there on.
    unsigned int
    active_index(int cell) const;

    /// T̂ - T_c in K at a @p time of a @p solution, for an ErrorIndicator. In an alloy it is a
    /// Kirchhoff rise. The vector has room for all nodes, and holds those of this rank's cells and
    /// of their neighbours.
    dealii::Vector<double>
    correction(const Solution &solution, double time) const;

    /// T - T̃ - T_c of a @p field, for a Postprocessor. That is the same but in an alloy.
    dealii::Vector<double>
    correction(const TemperatureField &field, double time) const;

  private:
    dealii::Vector<double>
    interpolate(const std::function<double(const CellPoint &)> &value) const;

    const Space          &space;
    dealii::DoFHandler<3> dofs;
  };
} // namespace saiga
