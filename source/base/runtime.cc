#include <saiga/base/runtime.h>
#include <saiga/base/threads.h>

#include <deal.II/base/mpi.h>

#include <cstdlib>
#include <thread>

namespace saiga
{
  Runtime::Runtime(int & /*argc*/, char **&argv)
  {
    // On its own, Open MPI would start a daemon and probe the networks, for half a second.
    bool launched = false;
    for (const char *name : {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"})
      launched = launched || std::getenv(name) != nullptr;
    if (!launched)
      {
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
        setenv("OMPI_MCA_pml", "ob1", 0);
        setenv("OMPI_MCA_btl", "self", 0);
      }
    // PETSc, which deal.II starts too, would act on options such as --help.
    int name_only = 1;
    mpi           = std::make_unique<dealii::Utilities::MPI::MPI_InitFinalize>(
      name_only, argv, std::thread::hardware_concurrency());
    set_thread_count(0);
  }

  Runtime::~Runtime() = default;
} // namespace saiga
