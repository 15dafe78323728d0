#include <saiga/base/parallel/error_barrier.h>

#include <chrono>
#include <thread>

namespace saiga::ranks
{
  ErrorBarrier::ErrorBarrier()
  {
    MPI_Comm_dup(MPI_COMM_WORLD, &communicator);
  }

  bool
  ErrorBarrier::do_all_come()
  {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(communicator, &request);
    for (int tick = 0; tick < 1000; ++tick)
      {
        int is_done = 0;
        MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
        if (is_done != 0)
          return true;
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
      }
    return false;
  }
} // namespace saiga::ranks
