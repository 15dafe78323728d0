#include <saiga/base/ranks.h>
#include <saiga/base/system/machine.h>

#include <mpi.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <fstream>
#include <memory>

namespace saiga
{
  namespace
  {
    namespace fs = std::filesystem;

    /// It is 1 until the ranks have been counted, as a Runtime does.
    std::atomic<int> counted_ranks = 1;

    /// The number at a @p position in a file. It is NaN if there is none, or a "max" or a -1.
    /// std::fmin() passes over that.
    double
    number_in(const fs::path &name, const int position = 0)
    {
      std::ifstream file(name);
      double        number = 0;
      for (int i = 0; i <= position; ++i)
        file >> number;
      return file && number > 0 ? number : std::numeric_limits<double>::quiet_NaN();
    }

    /// Sums each of the @p values over the ranks of this machine.
    void
    sum_on_machine(std::vector<int> &values)
    {
      if (ranks::count() == 1)
        return;
      MPI_Comm machine = MPI_COMM_NULL;
      MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
      MPI_Allreduce(MPI_IN_PLACE, values.data(), int(values.size()), MPI_INT, MPI_SUM, machine);
      MPI_Comm_free(&machine);
    }

    /// Collective.
    int
    ranks_on_this_machine()
    {
      std::vector<int> count{1};
      sum_on_machine(count);
      return counted_ranks = count[0];
    }

    double
    memory_of_machine()
    {
      static const double bytes = std::min(
        double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE)), GroupLimits().bytes);
      return bytes;
    }

    /// What `ulimit -v` and `ulimit -d` leave.
    double
    memory_of_process()
    {
      constexpr double mapped_for_libraries = 0.6e9;
      rlimit           space{}, data{};
      getrlimit(RLIMIT_AS, &space);
      getrlimit(RLIMIT_DATA, &data);
      return std::min(double(space.rlim_cur) - mapped_for_libraries, double(data.rlim_cur));
    }
  } // namespace

  GroupLimits::GroupLimits(const fs::path &root)
  {
    // A line is "number:controllers:group". Version 2 has one, without controllers.
    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string number, controllers, name; std::getline(groups, number, ':') &&
                                                std::getline(groups, controllers, ':') &&
                                                std::getline(groups, name);)
      for (fs::path group = fs::path(name).relative_path();; group = group.parent_path())
        {
          const fs::path in = root / "sys/fs/cgroup" / controllers / group;
          bytes             = std::fmin(bytes, number_in(in / "memory.max"));
          bytes             = std::fmin(bytes, number_in(in / "memory.limit_in_bytes"));
          cores = std::fmin(cores, number_in(in / "cpu.max") / number_in(in / "cpu.max", 1));
          cores = std::fmin(
            cores, number_in(in / "cpu.cfs_quota_us") / number_in(in / "cpu.cfs_period_us"));
          if (group.empty())
            break;
        }
  }

  int
  cores_per_rank()
  {
    constexpr int                                   most_cores = 8 * CPU_SETSIZE;
    std::array<cpu_set_t, most_cores / CPU_SETSIZE> allowed{};
    sched_getaffinity(0, sizeof(allowed), allowed.data());
    std::vector<int> mine(most_cores);
    for (int core = 0; core < most_cores; ++core)
      mine[core] = CPU_ISSET_S(core, sizeof(allowed), allowed.data()) ? 1 : 0;
    std::vector<int> users = mine;
    sum_on_machine(users);

    double share = 1e-6; // against rounding
    for (int core = 0; core < most_cores; ++core)
      if (mine[core] > 0)
        share += 1. / users[core];
    return std::max(1,
                    int(std::min(share, std::ceil(GroupLimits().cores) / ranks_on_this_machine())));
  }

  double
  cache_share(const double bytes)
  {
    // The caches get half of what the program leaves, and never so little that they only thrash.
    constexpr double all_caches = 1.6e9, program = 0.25e9, least = 0.03;
    return std::clamp((bytes - program) / 2 / all_caches, least, 1.);
  }

  double
  cache_budget(const double wanted)
  {
    static const double own = memory_of_process();
    return wanted * cache_share(std::min(memory_of_machine() / counted_ranks, own));
  }

  double
  memory_per_rank()
  {
    static const double bytes = -ranks::max(-memory_of_machine() / ranks_on_this_machine());
    return bytes;
  }

  void
  prefer_huge_pages(void *start, std::size_t bytes)
  {
    constexpr std::size_t page = 1 << 21;
    if (std::align(page, page, start, bytes) == nullptr)
      return;
    madvise(start, bytes / page * page, MADV_HUGEPAGE);
    // Memory that the heap hands out again would keep its small pages.
    madvise(start, bytes / page * page, MADV_DONTNEED);
  }

  void
  return_free_memory()
  {
#ifdef __GLIBC__
    const auto resident = [] {
      double size = 0, pages = 0;
      std::ifstream("/proc/self/statm") >> size >> pages;
      return pages * double(sysconf(_SC_PAGESIZE));
    };
    static double after_last = 0;
    if (resident() > after_last + 200e6)
      {
        malloc_trim(0);
        after_last = resident();
      }
#endif
  }

  double
  peak_memory()
  {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return 1024. * double(usage.ru_maxrss);
  }
} // namespace saiga
