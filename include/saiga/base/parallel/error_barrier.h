#pragma once

#include <mpi.h>

namespace saiga::ranks
{
  /// Finds out, after an exception, whether all ranks have thrown and can end in order, or only
  /// some. It has a communicator of its own, since the others may be waiting in any other MPI call.
  class ErrorBarrier
  {
  public:
    /// Makes the communicator. All ranks must call this, before any error.
    ErrorBarrier();

    /// Waits up to ten seconds for all ranks to call this, and returns whether they did. If not,
    /// only abort() may follow.
    bool
    do_all_come();

  private:
    MPI_Comm communicator = MPI_COMM_NULL;
  };
} // namespace saiga::ranks
