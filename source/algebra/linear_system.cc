#include <saiga/algebra/linear_system.h>
#include <saiga/base/ranks.h>
#include <saiga/base/system/machine.h>

namespace saiga
{
  namespace
  {
    /// An entry of a factor takes 8 bytes in CHOLMOD, and 4 in each of up to five factors that are
    /// held at once. The rest is room for the mesh and the matrices.
    constexpr double bytes_per_entry = 40;

    /// CHOLMOD counts entries with an int. This leaves a margin below its largest value.
    constexpr double most_entries_of_cholmod = 1.5e9;

    /// The work of factoring grows faster than the unknowns, so that conjugate gradients take over
    /// at some size. They do so sooner on several ranks, which all share in them, whereas only the
    /// first would factor.
    constexpr int most_unknowns_alone = 800'000, most_unknowns_on_first_rank = 100'000;
  } // namespace

  void
  SolverSettings::declare_parameters(Parameters &parameters)
  {
    parameters.declare_choice(
      "Solver/Method",
      "automatic",
      {"automatic", "direct", "iterative"},
      "Cholesky factors, or conjugate gradients with ILU. The automatic choice is direct while the factors fit.");
    parameters.declare_number(
      "Solver/Tolerance",
      SolverSettings().tolerance,
      "",
      {1e-15, 1e-3},
      "Conjugate gradients stop when their running residual is this share of the right-hand side.");
  }

  SolverSettings
  SolverSettings::from(const Parameters &parameters)
  {
    const std::string method = parameters.text("Solver/Method");
    if (method == "direct")
      return {Method::direct};
    return {method == "automatic" ? Method::automatic : Method::iterative,
            parameters.number("Solver/Tolerance")};
  }

  CollectiveFactor
  LinearSystem::as_factor(const int n, const double s, const double unit)
  {
    return CollectiveFactor([=](float *const x) {
      std::vector<double> solution(n);
      solve(s, {x, x + n}, solution);
      for (int i = 0; i < n; ++i)
        x[i] = float(unit * solution[i]);
    });
  }

  bool
  CollectiveFactor::holds_for_all(const bool condition) const
  {
    return ranks::max(condition ? 0 : 1) == 0;
  }

  std::unique_ptr<LinearSystem>
  make_system(const Matrices         &matrices,
              const std::vector<int> &order,
              const SolverSettings   &settings)
  {
    using Method = SolverSettings::Method;
    const double most_entries =
      settings.method == Method::direct ?
        infinity :
        std::min(memory_per_rank() / bytes_per_entry, most_entries_of_cholmod);
    if (settings.method != Method::iterative && ranks::count() > 1 &&
        matrices.size() > least_unknowns_to_divide)
      if (auto divided = make_direct_system(matrices, order, true, most_entries))
        return divided;

    const bool is_small =
      matrices.size() < (ranks::count() == 1 ? most_unknowns_alone : most_unknowns_on_first_rank);
    if (settings.method == Method::direct || (settings.method == Method::automatic && is_small))
      if (auto direct = make_direct_system(matrices, order, false, most_entries))
        return direct;
    return make_iterative_system(matrices, settings.tolerance);
  }
} // namespace saiga
