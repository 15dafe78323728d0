#pragma once

#include <memory>

namespace dealii::Utilities::MPI
{
  class MPI_InitFinalize;
}

namespace saiga
{
  /// Starts MPI, p4est and the threads, and stops them. Make one at the top of main(), or use
  /// deal.II's MPI_InitFinalize, which starts more slowly without mpirun.
  class Runtime
  {
  public:
    Runtime(int &argc, char **&argv);
    ~Runtime();

  private:
    std::unique_ptr<dealii::Utilities::MPI::MPI_InitFinalize> mpi;
  };
} // namespace saiga
