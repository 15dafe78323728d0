#include <saiga/base/runtime.h>
#include <saiga/base/system/environment.h>
#include <saiga/base/system/memory_guard.h>
#include <saiga/base/threads.h>

#include <deal.II/base/mpi.h>

#include <thread>

namespace saiga
{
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
