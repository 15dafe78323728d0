#include <saiga/base/machine.h>
#include <saiga/base/ranks.h>

#include <mpi.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <memory>

namespace saiga
{
  namespace
  {
    int
    count_neighbors()
    {
      MPI_Comm machine = MPI_COMM_NULL;
      int      n       = 1;
      MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
      MPI_Comm_size(machine, &n);
      MPI_Comm_free(&machine);
      return n;
    }

    /// Containers and batch systems limit memory in our control group, or in one above it.
    double
    memory_of_machine()
    {
      double                bytes = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
      std::ifstream         groups("/proc/self/cgroup");
      std::filesystem::path group;
      for (std::string line; std::getline(groups, line);)
        if (line.rfind("0::/", 0) == 0)
          group = line.substr(4);
      for (bool is_root = false; !is_root; group = group.parent_path())
        {
          is_root = !group.has_relative_path();
          if (double limit = 0; std::ifstream("/sys/fs/cgroup" / group / "memory.max") >> limit)
            bytes = std::min(bytes, limit);
        }
      return bytes;
    }
  } // namespace

  int
  ranks_on_this_machine()
  {
    if (ranks::count() == 1)
      return 1;
    static const int n = count_neighbors();
    return n;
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
