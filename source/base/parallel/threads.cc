#include <saiga/base/logging.h>
#include <saiga/base/system/machine.h>
#include <saiga/base/threads.h>

#include <dlfcn.h>
#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <memory>

namespace saiga
{
  void
  parallel_ranges(const std::size_t                                    n,
                  const std::size_t                                    grain,
                  const std::function<void(std::size_t, std::size_t)> &work)
  {
    if (n <= grain || thread_count() == 1)
      work(0, n);
    else // while it waits, this thread must take no other work, which might need a lock that it
         // holds
      tbb::this_task_arena::isolate([&] {
        tbb::parallel_for(tbb::blocked_range<std::size_t>(0, n, grain),
                          [&](const auto &range) { work(range.begin(), range.end()); });
      });
  }

  void
  side_by_side(const std::function<void()> &here, const std::function<void()> &aside)
  {
    tbb::task_group group;
    group.run(aside);
    group.run_and_wait(here);
  }

  void
  set_thread_count(int n)
  {
    static std::unique_ptr<tbb::global_control> limit;
    const int                                   cores = tbb::info::default_concurrency();
    if (n > cores)
      logging::warn(fmt::format(
        "{} threads were asked for, but this process may run on only {} cores. Under mpirun, add --bind-to none.",
        n,
        cores));
    if (n == 0)
      n = cores_per_rank();
    limit.reset();
    limit = std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, n);

    // Which BLAS a program gets is decided when it starts, so none can be linked by its name.
    for (const char *const name :
         {"openblas_set_num_threads", "MKL_Set_Num_Threads", "omp_set_num_threads"})
      if (void *const set = dlsym(RTLD_DEFAULT, name))
        reinterpret_cast<void (*)(int)>(set)(std::min(thread_count(), cores));
  }

  int
  thread_count()
  {
    return int(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
  }
} // namespace saiga
