// The thermal stress in a block: saiga's temperature in a deal.II program of your own, for one
// rank.
//
//   thermal_stress case.prm [NAME=VALUE ...]
//
// The displacement u solves div σ = 0, with σ = λ tr(ε) I + 2 μ ε - β (T - T₀) I and ε = sym ∇u.
// The block stands for a piece of a wide layer: its sides and its bottom slide on rollers, and its
// top is free. The weak form is
//
//   ∫ λ div u div v + 2 μ ε(u) : ε(v) = ∫ β (T - T₀) div v.

#include <saiga/base/runtime.h>
#include <saiga/commands/commands.h>
#include <saiga/commands/simulate.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_refinement.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/error_estimator.h>
#include <deal.II/numerics/vector_tools.h>

#include <fstream>
#include <iostream>

namespace
{
  using namespace dealii;

  // Ti-6Al-4V, as if it stayed elastic.
  const double youngs_modulus = 110e9, poisson = 0.33, expansion = 9e-6;
  const double mu     = youngs_modulus / (2 * (1 + poisson)),
               lambda = 2 * mu * poisson / (1 - 2 * poisson),
               beta   = (3 * lambda + 2 * mu) * expansion;

  // The sides of the block are numbered like the faces of a cell, so 5 is its top.
  const types::boundary_id         top = 5;
  const FEValuesExtractors::Vector u(0);

  class ThermalStress
  {
  public:
    // The block has no stress at the temperature T₀.
    ThermalStress(const Point<3> &size, const double free_temperature)
      : free_temperature(free_temperature)
    {
      GridGenerator::subdivided_hyper_rectangle(triangulation, {4, 4, 4}, {}, size, true);
    }

    // The temperature is a dealii::Function<3>, so it is interpolated like any other. The mesh is
    // refined where it is steep.
    void
    take_temperature(const Function<3> &function)
    {
      for (int cycle = 0; cycle < 3; ++cycle)
        {
          if (cycle > 0)
            refine();
          thermal_dofs.distribute_dofs(thermal_fe);
          temperature.reinit(thermal_dofs.n_dofs());
          VectorTools::interpolate(thermal_dofs, function, temperature);
        }
    }

    void
    solve()
    {
      elastic_dofs.distribute_dofs(elastic_fe);
      AffineConstraints<double> constraints;
      DoFTools::make_hanging_node_constraints(elastic_dofs, constraints);
      for (types::boundary_id side = 0; side < top; ++side)
        DoFTools::make_zero_boundary_constraints(
          elastic_dofs,
          side,
          constraints,
          elastic_fe.component_mask(FEValuesExtractors::Scalar(side / 2)));
      constraints.close();

      DynamicSparsityPattern couplings(elastic_dofs.n_dofs());
      DoFTools::make_sparsity_pattern(elastic_dofs, couplings, constraints, false);
      SparsityPattern pattern;
      pattern.copy_from(couplings);
      SparseMatrix<double> matrix(pattern);
      Vector<double>       load(elastic_dofs.n_dofs());
      assemble(constraints, matrix, load);

      PreconditionSSOR<> preconditioner;
      preconditioner.initialize(matrix);
      SolverControl control(2000, 1e-8 * load.l2_norm());
      displacement.reinit(load.size());
      SolverCG<>(control).solve(matrix, displacement, load, preconditioner);
      constraints.distribute(displacement);
    }

    // The mean of u_z over the top, in m.
    double
    mean_lift() const
    {
      FEFaceValues<3>           fe(elastic_fe, QGauss<2>(3), update_values | update_JxW_values);
      std::vector<Tensor<1, 3>> values(fe.n_quadrature_points);
      double                    lift = 0, area = 0;
      for (const auto &cell : elastic_dofs.active_cell_iterators())
        if (cell->at_boundary(top))
          {
            fe.reinit(cell, top);
            fe[u].get_function_values(displacement, values);
            for (const unsigned int q : fe.quadrature_point_indices())
              {
                lift += values[q][2] * fe.JxW(q);
                area += fe.JxW(q);
              }
          }
      return lift / area;
    }

    // The largest von Mises stress at the eight Gauss points of each cell, where strains are the
    // most accurate, in Pa. Heat adds only a pressure to σ, which that leaves out.
    Vector<double>
    von_mises() const
    {
      FEValues<3>                        fe(elastic_fe, QGauss<3>(2), update_gradients);
      std::vector<SymmetricTensor<2, 3>> strains(fe.n_quadrature_points);
      Vector<double>                     stresses(triangulation.n_active_cells());
      for (const auto &cell : elastic_dofs.active_cell_iterators())
        {
          fe.reinit(cell);
          fe[u].get_function_symmetric_gradients(displacement, strains);
          double &largest = stresses[cell->active_cell_index()];
          for (const SymmetricTensor<2, 3> &strain : strains)
            largest = std::max(largest, std::sqrt(1.5) * 2 * mu * deviator(strain).norm());
        }
      return stresses;
    }

    void
    write(const std::string &name) const
    {
      const Vector<double> stresses = von_mises();
      DataOut<3>           out;
      out.attach_triangulation(triangulation);
      out.add_data_vector(thermal_dofs, temperature, "temperature");
      out.add_data_vector(elastic_dofs,
                          displacement,
                          std::vector<std::string>(3, "displacement"),
                          std::vector(3, DataComponentInterpretation::component_is_part_of_vector));
      out.add_data_vector(stresses, "von_mises", DataOut<3>::type_cell_data);
      out.build_patches(2);
      std::ofstream file(name);
      out.write_vtu(file);
    }

  private:
    void
    refine()
    {
      Vector<float> errors(triangulation.n_active_cells());
      KellyErrorEstimator<3>::estimate(thermal_dofs, QGauss<2>(3), {}, temperature, errors);
      GridRefinement::refine_and_coarsen_fixed_number(triangulation, errors, 0.25, 0);
      triangulation.execute_coarsening_and_refinement();
    }

    void
    assemble(const AffineConstraints<double> &constraints,
             SparseMatrix<double>            &matrix,
             Vector<double>                  &load) const
    {
      const QGauss<3> quadrature(3);
      FEValues<3>     fe(elastic_fe, quadrature, update_gradients | update_JxW_values),
        thermal(thermal_fe, quadrature, update_values);
      std::vector<double>                  temperatures(quadrature.size());
      std::vector<SymmetricTensor<2, 3>>   strains(fe.dofs_per_cell);
      std::vector<types::global_dof_index> indices(fe.dofs_per_cell);
      for (const auto &cell : elastic_dofs.active_cell_iterators())
        {
          fe.reinit(cell);
          thermal.reinit(DoFHandler<3>::active_cell_iterator(
            &triangulation, cell->level(), cell->index(), &thermal_dofs));
          thermal.get_function_values(temperature, temperatures);

          FullMatrix<double> cell_matrix(fe.dofs_per_cell);
          Vector<double>     cell_load(fe.dofs_per_cell);
          for (const unsigned int q : fe.quadrature_point_indices())
            {
              for (const unsigned int i : fe.dof_indices())
                strains[i] = fe[u].symmetric_gradient(i, q);
              for (const unsigned int i : fe.dof_indices())
                {
                  for (const unsigned int j : fe.dof_indices())
                    cell_matrix(i, j) += (lambda * trace(strains[i]) * trace(strains[j]) +
                                          2 * mu * (strains[i] * strains[j])) *
                                         fe.JxW(q);
                  cell_load(i) +=
                    beta * (temperatures[q] - free_temperature) * trace(strains[i]) * fe.JxW(q);
                }
            }
          cell->get_dof_indices(indices);
          constraints.distribute_local_to_global(cell_matrix, cell_load, indices, matrix, load);
        }
    }

    const double      free_temperature;
    Triangulation<3>  triangulation;
    const FE_Q<3>     thermal_fe{2};
    const FESystem<3> elastic_fe{thermal_fe, 3};
    DoFHandler<3>     thermal_dofs{triangulation}, elastic_dofs{triangulation};
    Vector<double>    temperature, displacement;
  };
} // namespace

int
main(int argc, char **argv)
try
  {
    const saiga::Runtime        runtime(argc, argv);
    std::vector<saiga::Setting> settings = saiga::read_prm_file(argc > 1 ? argv[1] : "case.prm");
    for (int i = 2; i < argc; ++i)
      settings.push_back(saiga::read_set_option(argv[i]));
    const saiga::Parameters parameters = saiga::make_parameters(settings);

    const std::vector<double> size = parameters.numbers("Geometry/Box/Size");
    ThermalStress             block({size[0], size[1], size[2]},
                        parameters.number("Material/Platform temperature"));
    saiga::simulate(
      parameters,
      {parameters.number("Time/End time")},
      [&](const saiga::TemperatureFunction &temperature) { block.take_temperature(temperature); });

    block.solve();
    block.write("thermal_stress.vtu");
    std::cout << "The top has risen by " << block.mean_lift() << " m on average.\n"
              << "The largest von Mises stress is " << block.von_mises().linfty_norm() << " Pa.\n";
  }

catch (const std::exception &error)
  {
    std::cerr << error.what() << "\n";
    return 1;
  }
