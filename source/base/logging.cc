#include <saiga/base/logging.h>
#include <saiga/base/ranks.h>

#include <unistd.h>

#include <chrono>
#include <iostream>
#include <optional>
#include <set>

#include "warn_once.h"

namespace saiga::logging
{
  namespace
  {
    bool is_silenced     = false;
    bool status_is_shown = false;

    /// Those that were printed, while a WarnOnce lives.
    std::optional<std::set<std::string>> warnings;

    void
    clear_status()
    {
      if (status_is_shown)
        std::cout << "\r\033[K" << std::flush;
      status_is_shown = false;
    }
  } // namespace

  void
  set_quiet(const bool quiet)
  {
    is_silenced = quiet;
  }

  bool
  is_talking()
  {
    return !is_silenced && ranks::is_first();
  }

  void
  info(const std::string &line)
  {
    clear_status();
    if (is_talking())
      std::cout << line << std::endl;
  }

  void
  warn(const std::string &line)
  {
    clear_status();
    if (ranks::is_first() && (!warnings || warnings->insert(line).second))
      std::cerr << "saiga: warning: " << line << std::endl;
  }

  WarnOnce::WarnOnce()
  {
    warnings.emplace();
  }

  WarnOnce::~WarnOnce()
  {
    warnings.reset();
  }

  void
  status(const std::string &line)
  {
    using Clock = std::chrono::steady_clock;
    // mpirun gives its ranks a terminal even when its own output goes to a file.
    static const bool        terminal = isatty(STDOUT_FILENO) != 0 && ranks::count() == 1;
    static Clock::time_point next;
    if (!is_talking() || Clock::now() < next)
      return;
    next = Clock::now() + std::chrono::milliseconds(terminal ? 200 : 10000);
    clear_status();
    std::cout << line << (terminal ? "" : "\n") << std::flush;
    status_is_shown = terminal;
  }
} // namespace saiga::logging
