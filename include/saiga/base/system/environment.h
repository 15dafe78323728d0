#pragma once

#include <functional>

/// The environment variables that the libraries under saiga read.
namespace saiga
{
  /// Ends the process with a message and the exit status 2 if one of the @p variables would make a
  /// library abort as it is initialized. It may be called before any is.
  void
  require_good_variables(char **variables);

  /// Unless a launcher such as mpirun started this process, tells Open MPI that it is alone. Call
  /// it before MPI starts.
  void
  prepare_serial_start();

  /// Calls @p start_mpi while TMPDIR names a new folder of this process alone, unless a launcher
  /// started the process or no folder can be made. Serial runs of Open MPI 5 would share a
  /// temporary folder, which each removes as another makes it, and no setting stops that.
  void
  in_own_temporary_folder(const std::function<void()> &start_mpi);
} // namespace saiga
