#pragma once

#include <saiga/scan/files/timed_rows.h>

namespace saiga
{
  /// Writes down actions as timed rows.
  class Recorder
  {
  public:
    explicit Recorder(const std::string &name)
      : table{{}, name}
    {}

    bool
    has_started() const
    {
      return !table.rows.empty();
    }

    const Vec3 &
    position() const
    {
      return table.rows.back().position;
    }

    double
    time() const
    {
      return has_started() ? table.rows.back().time : 0;
    }

    void
    jump(const Vec3 &to, const int line)
    {
      if (!has_started() || norm(to - position()) > 0)
        table.add({time(), to, 0, line});
    }

    void
    go(const Vec3 &to, const double duration, const double power, const int line)
    {
      const TimedRow last = table.rows.back();
      table.rows.pop_back();
      table.add({last.time, last.position, power, line});
      table.add({last.time + duration, to, 0, line});
    }

    /// Stays dark where it is.
    void
    wait_until(const double end)
    {
      if (end > time())
        table.add({end, position(), 0, 0});
    }

    TimedRows table;
  };
} // namespace saiga
