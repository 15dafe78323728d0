// The paper's single pulse, in a deal.II program of your own, for one rank.
//
// The temperature is T̃ + T̂. T̃ is known in closed form. T̂ solves the heat equation with the flux
// -∂T̃/∂n on the walls. No heat reaches the bottom in this short time, so we leave its condition
// out.

#include <saiga/analytic/point_source_function.h>
#include <saiga/base/runtime.h>
#include <saiga/geometry/model.h>
#include <saiga/space/mesh.h>
#include <saiga/space/mesh_plan.h>
#include <saiga/space/space.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/lac/sparse_matrix.h>

#include <iostream>

namespace
{
  using namespace dealii;

  // Write Basis::lagrange here to solve with FE_Q, or Basis::simplex for tetrahedra. Nothing else
  // changes.
  const saiga::Basis basis = saiga::Basis::spline;

  const int             degree = basis == saiga::Basis::simplex ? 1 : 2, n_steps = 36;
  const double          end_time = 1.8e-4, step = end_time / n_steps;
  const saiga::Material material;
  const saiga::Pulse    pulse{0, {1.22218254e-3, 0.77781746e-3, 2e-3}, 0.77 * 82.5 * 1e-5, 20e-6};
  const saiga::Vec3     point_a{1.29289322e-3, 0.70710678e-3, 2e-3};

  // The mesh is fine where the pulse is near a wall.
  saiga::Space
  make_space()
  {
    saiga::Parameters parameters;
    saiga::declare_geometry_parameters(parameters);
    parameters.set("Geometry/Model", "quarter cutout");
    const auto part = std::make_shared<const saiga::Part>(saiga::make_part(parameters));
    const saiga::WallSurvey survey(
      *part, {{0, 1, pulse.position, pulse.position, 1}}, pulse.spot_radius);
    return {part, saiga::plan_mesh(*part, survey, {basis, degree}), basis, degree};
  }

  // M + factor K, from C (M + factor K) Cᵀ on each cell. In place of a DoFHandler, CellDoFs gives a
  // cell its global indices and the matrix C. The global functions there are C times the element's.
  void
  assemble(const saiga::Space &space, const double factor, SparseMatrix<double> &matrix)
  {
    const saiga::Mesh &mesh = space.mesh();
    FEValues<3>        fe(mesh.mapping(),
                   mesh.finite_element(),
                   mesh.quadrature(),
                   update_values | update_gradients | update_JxW_values);
    for (const saiga::Mesh::Piece &piece : mesh.pieces())
      {
        fe.reinit(Triangulation<3>::cell_iterator(piece.iterator));
        FullMatrix<double> local(fe.dofs_per_cell);
        for (const unsigned int q : fe.quadrature_point_indices())
          for (const unsigned int i : fe.dof_indices())
            for (const unsigned int j : fe.dof_indices())
              local(i, j) += (fe.shape_value(i, q) * fe.shape_value(j, q) +
                              factor * fe.shape_grad(i, q) * fe.shape_grad(j, q)) *
                             fe.JxW(q);

        const saiga::CellDoFs cell(space, piece);
        FullMatrix<double>    global(cell.extraction.m());
        global.triple_product(local, cell.extraction, cell.extraction, false, true);
        matrix.add(cell.indices, global);
      }
  }

  // Adds the integral of -factor ∂T̃/∂n times each function, over the walls.
  void
  add_wall_load(const saiga::Space &space,
                const Function<3>  &analytic,
                const double        factor,
                Vector<double>     &load)
  {
    const saiga::Mesh &mesh = space.mesh();
    FEFaceValues<3>    fe(mesh.mapping(),
                       mesh.finite_element(),
                       mesh.face_quadrature(degree + 3),
                       update_values | update_quadrature_points | update_normal_vectors |
                         update_JxW_values);
    for (const saiga::Mesh::Piece &piece : mesh.pieces())
      for (const unsigned int face : piece.iterator->face_indices())
        if (piece.iterator->face(face)->boundary_id() == saiga::boundary_ids::walls)
          {
            fe.reinit(Triangulation<3>::cell_iterator(piece.iterator), face);
            Vector<double> local(fe.dofs_per_cell);
            for (const unsigned int q : fe.quadrature_point_indices())
              {
                const double flux = analytic.gradient(fe.quadrature_point(q)) * fe.normal_vector(q);
                for (const unsigned int i : fe.dof_indices())
                  local(i) -= factor * flux * fe.shape_value(i, q) * fe.JxW(q);
              }

            const saiga::CellDoFs cell(space, piece);
            Vector<double>        global(cell.extraction.m());
            cell.extraction.vmult(global, local);
            load.add(cell.indices, global);
          }
  }
} // namespace

int
main(int argc, char **argv)
{
  const saiga::Runtime runtime(argc, argv);
  const saiga::Space   space = make_space();

  DynamicSparsityPattern couplings(space.n_dofs());
  for (const saiga::Mesh::Piece &piece : space.mesh().pieces())
    {
      const std::vector<types::global_dof_index> indices = saiga::CellDoFs(space, piece).indices;
      for (const types::global_dof_index row : indices)
        couplings.add_entries(row, indices.begin(), indices.end());
    }
  SparsityPattern pattern;
  pattern.copy_from(couplings);

  // Crank-Nicolson: (M + αΔt K / 2) u₁ = (M - αΔt K / 2) u₀ + αΔt f.
  const double         alpha_dt = material.diffusivity() * step;
  SparseMatrix<double> left(pattern), right(pattern);
  assemble(space, alpha_dt / 2, left);
  assemble(space, -alpha_dt / 2, right);
  SparseDirectUMFPACK solver;
  solver.initialize(left);

  saiga::PointSourceFunction analytic({pulse}, material);
  Vector<double>             correction(space.n_dofs()), load(space.n_dofs());
  for (int n = 0; n < n_steps; ++n)
    {
      analytic.set_time((n + 0.5) * step);
      right.vmult(load, correction);
      add_wall_load(space, analytic, alpha_dt, load);
      solver.vmult(correction, load);
    }

  const saiga::CellPoint a = space.locate(space.part().locate(point_a, 1e-9).value());
  std::cout << space.n_dofs() << " DoFs. The correction at A is "
            << space.evaluate({correction.begin(), correction.end()}, a).value
            << " K, and the exact one 20.8091 K.\n";
}
