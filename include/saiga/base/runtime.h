/// @file
/// Starting and stopping MPI and the threads.

#pragma once

#include <memory>

namespace dealii::Utilities::MPI
{
  class MPI_InitFinalize;
}

namespace saiga
{
  /// Keeps MPI, p4est and the threads running for as long as it lives. Make one at the top of
  /// `main()`. deal.II's `MPI_InitFinalize` serves too, but starts more slowly without `mpirun`.
  class Runtime
  {
  public:
    /// Starts everything, and shares each machine's cores among its ranks as `set_thread_count(0)`
    /// does. Pass the @p argc and @p argv of `main()`. No option in them is read or removed.
    Runtime(int &argc, char **&argv);

    /// Stops MPI, which cannot be started again. Destroy all meshes and spaces before.
    ~Runtime();

  private:
    std::unique_ptr<dealii::Utilities::MPI::MPI_InitFinalize> mpi;
  };
} // namespace saiga
