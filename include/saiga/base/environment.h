#pragma once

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
} // namespace saiga
