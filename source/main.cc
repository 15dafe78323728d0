#include <saiga/base/system/environment.h>
#include <saiga/base/system/memory_guard.h>
#include <saiga/commands/commands.h>

namespace
{
  void
  check_start(int /*argc*/, char ** /*argv*/, char **variables)
  {
    saiga::require_good_variables(variables);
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
