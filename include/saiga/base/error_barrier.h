#pragma once

#include <mpi.h>

namespace saiga::ranks
{
  /// Tells an error that all ranks have from one that the others cannot know of. It has a
  /// communicator of its own, since they may be waiting in any other call.
  class ErrorBarrier
  {
  public:
    /// Collective.
    ErrorBarrier();

    /// Whether all ranks call this within some seconds. If not, only abort() may follow.
    bool
    do_all_come();

  private:
    MPI_Comm communicator = MPI_COMM_NULL;
  };
} // namespace saiga::ranks
