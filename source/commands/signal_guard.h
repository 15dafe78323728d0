#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <thread>

namespace saiga
{
  /// While it lives, SIGINT and SIGTERM only ask a command to stop. One that has not done so in
  /// time is ended with the status 1 and a message that says what is kept, since a batch system
  /// would soon kill it. Its files are then as after a crash.
  class SignalGuard
  {
  public:
    /// A guard that is made within another only changes the @p seconds_of_grace.
    explicit SignalGuard(double seconds_of_grace);
    ~SignalGuard();

    /// Whether this rank has had a signal.
    static bool
    was_signalled();

    /// Sets the source of the sentences on what is kept. It is called on another thread.
    static void
    tell_with(std::function<std::string()> what_is_kept);

  private:
    void (*old_interrupt)(int) = nullptr;
    void (*old_terminate)(int) = nullptr;
    double outer_grace;

    std::atomic<bool> is_over = false;
    std::thread       watchman;
  };
} // namespace saiga
