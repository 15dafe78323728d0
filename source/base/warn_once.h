#pragma once

namespace saiga::logging
{
  /// While an object of this class lives, warn() passes over a line that it has already printed in
  /// that time. It is for a command that reads its inputs several times.
  class WarnOnce
  {
  public:
    WarnOnce();
    ~WarnOnce();

    WarnOnce(const WarnOnce &) = delete;
    WarnOnce &
    operator=(const WarnOnce &) = delete;
  };
} // namespace saiga::logging
