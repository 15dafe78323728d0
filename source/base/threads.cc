#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>

#include <mpi.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>

#include <memory>
#include <thread>

namespace saiga
{
  namespace
  {
    int
    ranks_on_this_machine()
    {
      if (ranks::count() == 1)
        return 1;
      MPI_Comm machine = MPI_COMM_NULL;
      int      n       = 1;
      MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
      MPI_Comm_size(machine, &n);
      MPI_Comm_free(&machine);
      return n;
    }
  } // namespace

  void
  parallel_ranges(const std::size_t                                    n,
                  const std::size_t                                    grain,
                  const std::function<void(std::size_t, std::size_t)> &work)
  {
    if (n <= grain || thread_count() == 1)
      work(0, n);
    else
      tbb::parallel_for(tbb::blocked_range<std::size_t>(0, n, grain),
                        [&](const auto &range) { work(range.begin(), range.end()); });
  }

  void
  set_thread_count(int n)
  {
    static std::unique_ptr<tbb::global_control> limit;
    if (n == 0)
      n = std::clamp(int(std::thread::hardware_concurrency()) / ranks_on_this_machine(),
                     1,
                     tbb::info::default_concurrency());
    limit.reset();
    limit = std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, n);
  }

  int
  thread_count()
  {
    return int(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
  }
} // namespace saiga
