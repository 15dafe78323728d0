/// @file
/// How bad input is refused.

#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace saiga
{
  /// The exception for a mistake that the user can put right in the input, such as a bad parameter
  /// or a malformed file. The program prints its message and exits with the status 2. Throw it with
  /// refuse().
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// The message that the user sees in place of a std::bad_alloc.
  constexpr const char *out_of_memory =
    "out of memory. Choose larger cells or a lower accuracy, or use more machines.";

  /// Throws an InputError whose text reads "place: message".
  /// @param place Where the mistake is, such as "part.xml:12" or the result of Parameters::place().
  /// @param message A format string of the fmt library. It should give the cause, then the remedy.
  /// @param arguments The values for the `{}` in the message.
  template <typename... Arguments>
  [[noreturn]] void
  refuse(const std::string               &place,
         fmt::format_string<Arguments...> message,
         Arguments &&...arguments)
  {
    throw InputError(place + ": " + fmt::format(message, std::forward<Arguments>(arguments)...));
  }

  /// Calls `work()` and returns its result. If that throws an InputError, the error is thrown again
  /// with "place: " in front. So code that does not know where its input came from still gives
  /// messages that name the @p place.
  template <typename Work>
  auto
  at_place(const std::string &place, const Work &work)
  {
    try
      {
        return work();
      }
    catch (const InputError &error)
      {
        refuse(place, "{}", error.what());
      }
  }
} // namespace saiga
