#include <saiga/base/logging.h>
#include <saiga/base/runtime.h>
#include <saiga/base/system/memory_guard.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/threads.h>

#include <deal.II/base/mpi.h>

#include <boost/scope_exit.hpp>
#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <optional>
#include <thread>

namespace saiga
{
  namespace
  {
    /// Calls @p start_mpi. Unless a launcher such as mpirun started this process, Open MPI is first
    /// told that it is alone, and TMPDIR names a new folder meanwhile. Serial runs of Open MPI 5
    /// would share a temporary folder, which each removes as another makes it, and no setting stops
    /// that.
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
  } // namespace

  Runtime::Runtime(int & /*argc*/, char **&argv)
  {
    reserve_blas_buffer();
    start_alone_unless_launched([&] {
      // PETSc, which deal.II starts too, would act on options such as --help.
      int name_only = 1;
      mpi           = std::make_unique<dealii::Utilities::MPI::MPI_InitFinalize>(
        name_only, argv, std::thread::hardware_concurrency());
    });
    set_thread_count(0);
  }

  Runtime::~Runtime() = default;
} // namespace saiga
