#pragma once

/// Memory that runs out, as under `ulimit -v`. The libraries that we use would retry for ever,
/// abort or crash. These functions end the process with a message and the exit status 1 instead.
namespace saiga
{
  /// Ends the process unless it has the memory to start its libraries. It may be called before any
  /// of them is initialized.
  void
  require_memory_to_start();

  /// Has OpenBLAS take its buffer now, which it keeps. It would wait for ever for one that it
  /// cannot get later. Throws std::bad_alloc.
  void
  reserve_blas_buffer();

  /// From now on, a `new` that fails on any thread ends the process, and so does a crash while
  /// memory is short. It may be called again.
  void
  guard_against_lack_of_memory();

  /// Ends the process if so little memory is left that this is the likely cause of an error.
  void
  exit_if_memory_is_short();
} // namespace saiga
