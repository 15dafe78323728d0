#include <saiga/base/system/memory_guard.h>
#include <saiga/base/text/strings.h>
#include <saiga/commands/commands.h>

#include <unistd.h>

#include <climits>
#include <cstdio>
#include <cstdlib>

namespace
{
  /// As deal.II reads it, for which -1 means no limit.
  bool
  is_thread_count(const char *const text)
  {
    char      *end = nullptr;
    const long n   = std::strtol(text, &end, 10);
    return ((n > 0 && n <= INT_MAX) || n == -1) &&
           std::string_view(end).find_first_not_of(' ') == std::string_view::npos;
  }

  /// Ends the process with a message and the exit status 2 if one of the @p variables would make a
  /// library abort as it is initialized.
  void
  require_good_variables(char **variables)
  {
    constexpr std::string_view threads = "DEAL_II_NUM_THREADS=";
    for (; *variables != nullptr; ++variables)
      if (saiga::starts_with(*variables, threads) && !is_thread_count(*variables + threads.size()))
        {
          dprintf(
            STDERR_FILENO,
            "saiga: error: the environment variable DEAL_II_NUM_THREADS is '%.70s'. Set it to a positive whole number, or unset it.\n",
            *variables + threads.size());
          _exit(2);
        }
  }

  void
  check_start(int /*argc*/, char ** /*argv*/, char **variables)
  {
    require_good_variables(variables);
    saiga::require_memory_to_start();
  }

  /// Shared libraries are initialized before main(), and abort if they cannot be. The loader calls
  /// the functions in this section earlier still.
  [[gnu::used, gnu::section(".preinit_array")]] auto *const before_libraries = &check_start;
} // namespace

int
main(int argc, char **argv)
{
  return saiga::run_program(argc, argv);
}
