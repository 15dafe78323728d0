#include <saiga/base/logging.h>
#include <saiga/base/system/environment.h>
#include <saiga/base/text/strings.h>

#include <boost/scope_exit.hpp>
#include <fmt/core.h>
#include <unistd.h>

#include <climits>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <optional>

namespace saiga
{
  namespace
  {
    /// As deal.II reads it, for which -1 means no limit.
    bool
    is_thread_count(const char *const text)
    {
      char      *end = nullptr;
      const long n   = std::strtol(text, &end, 10);
      return ((n > 0 && n <= INT_MAX) || n == -1) &&
             std::string_view(end).find_first_not_of(' ') == std::string_view::npos;
    }
  } // namespace

  void
  require_good_variables(char **variables)
  {
    constexpr std::string_view threads = "DEAL_II_NUM_THREADS=";
    for (; *variables != nullptr; ++variables)
      if (starts_with(*variables, threads) && !is_thread_count(*variables + threads.size()))
        {
          dprintf(
            STDERR_FILENO,
            "saiga: error: the environment variable DEAL_II_NUM_THREADS is '%.70s'. Set it to a positive whole number, or unset it.\n",
            *variables + threads.size());
          _exit(2);
        }
  }

  void
  start_alone_unless_launched(const std::function<void()> &start_mpi)
  {
    // Slurm sets SLURM_PROCID in a batch script too, but a step only under srun.
    for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_STEP_ID"})
      if (std::getenv(name) != nullptr)
        return start_mpi();

    // Open MPI would start a daemon and probe the networks, for half a second.
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    setenv("OMPI_MCA_pml", "ob1", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    // Open MPI 4 can do without a temporary folder.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);

    std::error_code            error;
    std::optional<std::string> earlier;
    if (const char *const given = std::getenv("TMPDIR"))
      {
        if (std::filesystem::is_directory(given, error) && access(given, W_OK | X_OK) == 0)
          earlier = given;
        else if (*given != '\0')
          logging::warn(fmt::format(
            "the environment variable TMPDIR is {}, which is no writable folder. It is ignored.",
            quote(given)));
      }
    if (!earlier)
      unsetenv("TMPDIR");
    std::string folder = std::filesystem::temp_directory_path(error) / "saiga.XXXXXX";
    if (error || mkdtemp(folder.data()) == nullptr)
      return start_mpi();
    BOOST_SCOPE_EXIT_ALL(&)
    {
      if (earlier)
        setenv("TMPDIR", earlier->c_str(), 1);
      else
        unsetenv("TMPDIR");
      std::filesystem::remove_all(folder, error);
    };
    setenv("TMPDIR", folder.c_str(), 1);
    start_mpi();
  }
} // namespace saiga
