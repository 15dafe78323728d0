#pragma once

#include <functional>

/// The environment variables that the libraries under saiga read.
namespace saiga
{
  /// Ends the process with a message and the exit status 2 if one of the @p variables would make a
  /// library abort as it is initialized. It may be called before any is.
  void
  require_good_variables(char **variables);

  /// Calls @p start_mpi. Unless a launcher such as mpirun started this process, Open MPI is first
  /// told that it is alone, and TMPDIR names a new folder meanwhile. Serial runs of Open MPI 5
  /// would share a temporary folder, which each removes as another makes it, and no setting stops
  /// that.
  void
  start_alone_unless_launched(const std::function<void()> &start_mpi);
} // namespace saiga
