#include <saiga/base/error.h>
#include <saiga/base/system/memory_guard.h>

#include <deal.II/lac/lapack_templates.h>

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <cstdio>

namespace saiga
{
  namespace
  {
    constexpr std::size_t mib = 1 << 20;
    /// OpenBLAS maps 128 MiB and a few pages.
    constexpr std::size_t blas_buffer = 129 * mib;
    /// For the libraries' tables, and for the modules and the threads of MPI.
    constexpr std::size_t start_of_libraries = 96 * mib;
    /// glibc takes this much address space for the heap of each thread.
    constexpr std::size_t heap_of_thread = 64 * mib;

    bool
    can_map(const std::size_t bytes)
    {
      void *const block =
        mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      return block != MAP_FAILED && munmap(block, bytes) == 0;
    }

    /// In bytes: the least of `ulimit -v` and `ulimit -d`.
    rlim_t
    limit_of_process()
    {
      rlimit space{}, data{};
      getrlimit(RLIMIT_AS, &space);
      getrlimit(RLIMIT_DATA, &data);
      return std::min(space.rlim_cur, data.rlim_cur);
    }

    /// Allocates nothing and unwinds nothing, so it works on any thread and in a signal handler.
    /// The launcher ends the other ranks.
    [[noreturn]] void
    exit_with(const char *const message)
    {
      static std::atomic_flag is_exiting = ATOMIC_FLAG_INIT;
      if (is_exiting.test_and_set())
        while (true) // until the thread that came first has ended the process
          pause();
      std::array<char, 80>  limit{};
      std::array<char, 300> line{};
      if (const unsigned long long bytes = limit_of_process(); bytes != RLIM_INFINITY)
        std::snprintf(
          limit.data(), limit.size(), " ulimit allows this process %llu MiB.", bytes / mib);
      const int length =
        std::snprintf(line.data(), line.size(), "saiga: error: %s%s\n", message, limit.data());
      [[maybe_unused]] const auto written = write(STDERR_FILENO, line.data(), length);
      _exit(1);
    }

    std::array<struct sigaction, NSIG> former_actions;
    std::terminate_handler             former_terminate = nullptr;

    void
    on_crash(const int signal, siginfo_t *const info, void * /*context*/)
    {
      exit_if_memory_is_short();
      sigaction(signal, &former_actions[signal], nullptr);
      if (info->si_code <= 0) // it was sent, whereas a fault comes again by itself
        raise(signal);
    }

    void
    watch_crashes()
    {
      // The main stack cannot grow either when the address space is full.
      static std::array<char, 1 << 16> spare_stack;
      const stack_t                    stack{spare_stack.data(), 0, spare_stack.size()};
      sigaltstack(&stack, nullptr);
      struct sigaction action = {};
      action.sa_sigaction     = on_crash;
      action.sa_flags         = SA_SIGINFO | SA_ONSTACK;
      for (const int signal : {SIGSEGV, SIGBUS, SIGABRT})
        if (struct sigaction former = {};
            sigaction(signal, &action, &former) == 0 && former.sa_sigaction != on_crash)
          former_actions[signal] = former;
      if (former_terminate == nullptr)
        former_terminate = std::set_terminate([] {
          exit_if_memory_is_short();
          former_terminate();
        });
    }
  } // namespace

  void
  require_memory_to_start()
  {
    if (!can_map(blas_buffer + start_of_libraries))
      exit_with("out of memory, before the libraries have started. Allow at least 1 GiB.");
#ifdef __GLIBC__
    // A thread that cannot get its heap maps a page for each block, so those without share one.
    if (const rlim_t limit = limit_of_process(); limit != RLIM_INFINITY)
      mallopt(M_ARENA_MAX, int(std::clamp<rlim_t>(limit / (16 * heap_of_thread), 1, 1024)));
#endif
  }

  void
  reserve_blas_buffer()
  {
    if (!can_map(blas_buffer))
      throw std::bad_alloc();
    const dealii::types::blas_int one     = 1;
    dealii::types::blas_int       failure = 0;
    double                        matrix  = 1;
    dealii::potrf("L", &one, &matrix, &one, &failure);
  }

  void
  guard_against_lack_of_memory()
  {
    std::set_new_handler([] { exit_with(out_of_memory); });
    if (limit_of_process() != RLIM_INFINITY)
      watch_crashes();
  }

  void
  exit_if_memory_is_short()
  {
    if (!can_map(heap_of_thread))
      exit_with(out_of_memory);
  }
} // namespace saiga
