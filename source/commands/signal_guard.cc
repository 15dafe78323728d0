#include "signal_guard.h"

#include <saiga/base/ranks.h>
#include <saiga/base/system/stopwatch.h>

#include <fmt/format.h>

#include <csignal>
#include <mutex>
#include <optional>

namespace saiga
{
  namespace
  {
    std::atomic<bool> has_signal = false;

    /// In s. Negative while there is no guard.
    std::atomic<double> grace = -1;

    std::mutex                   telling;
    std::function<std::string()> teller;

    void
    stand_watch(const std::atomic<bool> &is_over, const bool is_first_rank)
    {
      std::optional<Stopwatch> since;
      for (; !since || since->seconds() < grace;
           std::this_thread::sleep_for(std::chrono::milliseconds(10)))
        if (is_over)
          return;
        else if (has_signal && !since)
          since.emplace();

      const std::lock_guard lock(telling);
      if (is_first_rank)
        fmt::print(stderr,
                   "saiga: error: stopped by a signal. {}\n",
                   teller ? teller() : "All files are kept as they were.");
      std::_Exit(1);
    }
  } // namespace

  SignalGuard::SignalGuard(const double seconds_of_grace)
    : outer_grace(grace.exchange(seconds_of_grace))
  {
    if (outer_grace >= 0)
      return;
    const auto note_signal = [](int /*number*/) {
      has_signal = true;
    };
    has_signal    = false;
    watchman      = std::thread(stand_watch, std::cref(is_over), ranks::is_first());
    old_interrupt = std::signal(SIGINT, note_signal);
    old_terminate = std::signal(SIGTERM, note_signal);
  }

  SignalGuard::~SignalGuard()
  {
    if (outer_grace >= 0)
      {
        if (!has_signal) // or else the command is ending in order, and may finish that
          grace = outer_grace;
        return;
      }
    is_over = true;
    watchman.join();
    grace = outer_grace;
    std::signal(SIGINT, old_interrupt);
    std::signal(SIGTERM, old_terminate);
  }

  bool
  SignalGuard::was_signalled()
  {
    return has_signal;
  }

  void
  SignalGuard::tell_with(std::function<std::string()> what_is_kept)
  {
    const std::lock_guard lock(telling);
    teller = std::move(what_is_kept);
  }
} // namespace saiga
