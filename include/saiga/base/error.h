#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace saiga
{
  /// Something that the user can put right in the input. The program exits with 2.
  class InputError : public std::runtime_error
  {
  public:
    using std::runtime_error::runtime_error;
  };

  /// What to tell a user of std::bad_alloc.
  constexpr const char *out_of_memory =
    "out of memory. Choose larger cells or a lower accuracy, or use more machines.";

  /// Throws an InputError that reads "place: message". Say the cause, then the remedy.
  template <typename... Arguments>
  [[noreturn]] void
  refuse(const std::string               &place,
         fmt::format_string<Arguments...> message,
         Arguments &&...arguments)
  {
    throw InputError(place + ": " + fmt::format(message, std::forward<Arguments>(arguments)...));
  }

  /// Runs @p work, and puts @p place in front of any InputError that it throws.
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
