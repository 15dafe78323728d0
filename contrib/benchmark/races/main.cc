// Times saiga's own solvers and kernels beside the libraries', and prints a line of JSON for each.
//   saiga_solvers                           those of windows and cells
//   saiga_solvers CASE.prm [NAME=VALUE...]  those of the case's whole mesh, on one rank or several

#include <saiga/base/ranks.h>
#include <saiga/base/runtime.h>
#include <saiga/base/threads.h>
#include <saiga/commands/commands.h>
#include <saiga/correction/assembly.h>
#include <saiga/simulation/layer_plan.h>

#include <deal.II/base/multithread_info.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include <dlfcn.h>

#include <iostream>

#include "race.h"

namespace
{
  using namespace saiga;
  using namespace saiga::benchmark;

  /// The matrices of a box of cubic B-splines on unit cells, with @p counts functions along its
  /// edges. The first direction is numbered fastest. A box fills its band, which favours LAPACK.
  Matrices
  window_matrices(const Triple &counts)
  {
    // ∫ φ ψ and ∫ φ' ψ' on a line, by the distance between the two functions.
    constexpr std::array<double, 4> mass{2416. / 5040, 1191. / 5040, 120. / 5040, 1. / 5040},
      stiffness{80. / 120, -15. / 120, -24. / 120, -1. / 120};
    const auto number = [&](const Triple &i) {
      return (i[2] * counts[1] + i[1]) * counts[0] + i[0];
    };
    Matrices matrices{{0}, {}, {}, {}};
    for_each_index({0, 0, 0}, counts, [&](const Triple &row) {
      for_each_index({0, 0, 0}, counts, [&](const Triple &column) {
        const int x = std::abs(row[0] - column[0]), y = std::abs(row[1] - column[1]),
                  z = std::abs(row[2] - column[2]);
        if (number(column) > number(row) || std::max({x, y, z}) >= int(mass.size()))
          return;
        matrices.columns.push_back(number(column));
        matrices.mass.push_back(mass[x] * mass[y] * mass[z]);
        matrices.stiffness.push_back(stiffness[x] * mass[y] * mass[z] +
                                     mass[x] * stiffness[y] * mass[z] +
                                     mass[x] * mass[y] * stiffness[z]);
      });
      matrices.starts.push_back(int(matrices.columns.size()));
    });
    return matrices;
  }

  void
  race_on_windows()
  {
    // The commonest window at a wall has this size.
    const Matrices window = window_matrices({8, 12, 13});
    race_band_factors(window);
    race_window_products(window);
    race_dense_products();
    count_faults_of_blas();
  }

  void
  race_on_mesh(const std::vector<Setting> &settings)
  {
    const Parameters  parameters = make_parameters(settings);
    const Case        setup(parameters);
    const MeshProblem problem(setup);
    const LayerPlan   layer(problem, 0);
    const auto        space = layer.space(layer.tree);
    const Matrices    mesh  = assemble(*space, layer.survey);
    // θ Δt α for Crank and Nicolson's steps of eight pulses. Shorter ones would favour saiga, since
    // more of their factor is negligible.
    const double weight = 0.5 * 8 * setup.laser.pulse_interval * setup.material.diffusivity();
    if (ranks::count() > 1)
      race_divided_factors(mesh, weight);
    else
      {
        race_sparse_factors(mesh, weight);
        race_stiffness_products(mesh);
      }
  }
} // namespace

int
main(int argc, char **argv)
try
  {
    const Runtime runtime(argc, argv);
    set_thread_count(1);
    dealii::MultithreadInfo::set_thread_limit(1);
    // CHOLMOD would start threads of its own, whose time would not be counted.
    if (void *const set_levels = dlsym(RTLD_DEFAULT, "omp_set_max_active_levels"))
      reinterpret_cast<void (*)(int)>(set_levels)(0);
#ifdef __SSE__
    // Subnormal numbers would slow the libraries' single precision, whereas saiga avoids them.
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
    if (argc == 1)
      race_on_windows();
    else
      {
        std::vector<Setting> settings = read_prm_file(argv[1]);
        std::transform(argv + 2, argv + argc, std::back_inserter(settings), read_set_option);
        race_on_mesh(settings);
      }
  }

catch (const std::exception &error)
  {
    std::cerr << error.what() << "\n";
    return 1;
  }
