#include <saiga/analytic/gaussian_sums.h>
// The plain ways that the benchmark compares saiga with.
//   saiga_baselines            the pulse sum beside a loop over std::exp
//   saiga_baselines CASE.prm   the case on saiga's mesh, with a scalar sum and Jacobi CG
// Both print JSON.

#include <saiga/algebra/matrices.h>
#include <saiga/base/runtime.h>
#include <saiga/base/threads.h>
#include <saiga/commands/commands.h>
#include <saiga/correction/assembly.h>
#include <saiga/simulation/layer_plan.h>

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/lac/sparse_matrix.h>
#include <deal.II/lac/vector.h>

#include <chrono>
#include <iostream>
#include <random>

namespace
{
  using namespace saiga;

  template <typename Work>
  double
  seconds_of(const Work &work)
  {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  double
  scalar_slope(const Gaussians &fields, const Vec3 &point, const Vec3 &direction)
  {
    double sum = 0;
    for (const auto &[center, sharpness, amplitude] : fields)
      sum -= 2 * sharpness * amplitude * dot(point - center, direction) *
             std::exp(-sharpness * dot(point - center, point - center));
    return sum;
  }

  Json
  compare_kernels()
  {
    std::mt19937                           engine(1);
    std::uniform_real_distribution<double> dice(0, 1e-4);
    Gaussians                              fields;
    std::vector<Vec3>                      points(100'000);
    for (int i = 0; i < 500; ++i)
      fields.push_back(
        gaussian_of({0, {dice(engine), dice(engine)}, 1e-3, 2e-5}, {}, 10 * dice(engine)));
    for (Vec3 &point : points)
      point = {1e-4 + dice(engine), dice(engine), dice(engine)};
    const std::vector<Vec3> vectors(points.size(), Vec3{1});

    std::vector<double> fast, plain(points.size());
    const double vector_time = seconds_of([&] { fast = sum_slopes(fields, points, vectors); });
    const double scalar_time = seconds_of([&] {
      for (std::size_t i = 0; i < plain.size(); ++i)
        plain[i] = scalar_slope(fields, points[i], vectors[i]);
    });
    double       difference  = 0;
    for (std::size_t i = 0; i < plain.size(); ++i)
      difference = std::max(difference, std::abs(fast[i] / plain[i] - 1));
    return {{"ratio", scalar_time / vector_time},
            {"difference", difference},
            {"instructions", vector_instructions()}};
  }

  /// One layer, in a time too short for the heat to reach the bottom. Assembly is saiga's own, and
  /// the shape values are stored, which both favour this baseline.
  class PlainSolver
  {
  public:
    explicit PlainSolver(const Case &setup)
      : setup(setup)
      , problem(setup)
      , layer(problem, 0)
      , space(layer.space(layer.tree))
      , step(setup.laser.pulse_interval)
    {
      const Matrices lower          = assemble(*space, layer.survey);
      const auto     for_each_entry = [&](const auto &visit) {
        for (int row = 0; row < lower.size(); ++row)
          for (int at = lower.starts[row]; at < lower.starts[row + 1]; ++at)
            {
              visit(row, lower.columns[at], at);
              visit(lower.columns[at], row, at);
            }
      };
      dealii::DynamicSparsityPattern couplings(lower.size());
      for_each_entry([&](const int i, const int j, int) { couplings.add(i, j); });
      pattern.copy_from(couplings);
      left.reinit(pattern);
      right.reinit(pattern);
      const double s = setup.material.diffusivity() * step / 2;
      for_each_entry([&](const int i, const int j, const int at) {
        left.set(i, j, lower.mass[at] + s * lower.stiffness[at]);
        right.set(i, j, lower.mass[at] - s * lower.stiffness[at]);
      });
      for (int cell = 0; cell < space->n_cells(); ++cell)
        for (const Facet &facet : facets(*space, cell, layer.survey))
          for (std::size_t q = 0; q < facet.points.size() && !facet.is_bottom; ++q)
            space->element(cell).values(
              facet.points[q].unit, wall.emplace_back(WallPoint{cell, facet.points[q], {}}).shapes);
    }

    /// T̂ - T_c at the first probe, at the end.
    double
    solve()
    {
      dealii::Vector<double> correction(space->n_dofs()), load(space->n_dofs());
      dealii::PreconditionJacobi<dealii::SparseMatrix<double>> jacobi;
      jacobi.initialize(left);
      PulseStream        stream(setup.path, setup.laser);
      std::vector<Pulse> pulses;
      for (int n = 0; n < std::lround(setup.end_time / step); ++n)
        {
          while (stream.next_time() < (n + 0.5) * step)
            pulses.push_back(stream.take());
          Gaussians fields;
          append_fields(
            pulses, setup.material, (n + 0.5) * step, setup.material.diffusivity() * step, fields);
          const std::vector<double> flux = wall_load(fields);
          load                           = dealii::Vector<double>(flux.begin(), flux.end());
          right.vmult_add(load, correction);
          dealii::SolverControl control(100'000, 1e-8 * load.l2_norm());
          dealii::SolverCG<dealii::Vector<double>>(control).solve(left, correction, load, jacobi);
        }
      const Vec3 probe = setup.parameters.points("Output/Probes").at(0);
      return space
        ->evaluate({correction.begin(), correction.end()},
                   space->locate(space->part().locate(probe, 1e-6).value()))
        .value;
    }

  private:
    struct WallPoint
    {
      int          cell;
      SurfacePoint point;
      NodeValues   shapes;
    };

    std::vector<double>
    wall_load(const Gaussians &fields) const
    {
      std::vector<double> at_nodes(space->basis().n_nodes()), at_dofs(space->n_dofs());
      for (const auto &[cell, point, shapes] : wall)
        {
          const double flux = scalar_slope(fields, point.position, point.area);
          for (int n = 0; n < space->basis().nodes_per_cell(); ++n)
            at_nodes[space->basis().nodes(cell)[n]] -= flux * shapes[n];
        }
      space->distribute(at_nodes, at_dofs);
      return at_dofs;
    }

    const Case                  &setup;
    MeshProblem                  problem;
    LayerPlan                    layer;
    std::shared_ptr<const Space> space;
    double                       step;
    dealii::SparsityPattern      pattern;
    dealii::SparseMatrix<double> left, right;
    std::vector<WallPoint>       wall;
  };
} // namespace

int
main(int argc, char **argv)
try
  {
    const Runtime runtime(argc, argv);
    set_thread_count(1);
    Json result;
    if (argc == 1)
      result = compare_kernels();
    else
      {
        const Parameters parameters = make_parameters(read_prm_file(argv[1]));
        const double     seconds =
          seconds_of([&] { result["correction_K"] = PlainSolver(Case(parameters)).solve(); });
        result["seconds"] = seconds;
      }
    std::cout << result << "\n";
  }

catch (const std::exception &error)
  {
    std::cerr << error.what() << "\n";
    return 1;
  }
