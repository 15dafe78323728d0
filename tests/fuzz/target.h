#pragma once

#include <saiga/base/error.h>

#include <cstdint>

/// What the fuzz targets share. A reader may refuse any input with an InputError. Any other
/// exception, a sanitizer's report and a failed require() are findings.
namespace saiga
{
  inline void
  require(const bool holds, const std::string &promise)
  {
    if (!holds)
      throw std::logic_error("this does not hold: " + promise);
  }

  /// Runs @p work, and tells whether it got through.
  template <typename Work>
  bool
  is_accepted(const Work &work)
  {
    try
      {
        work();
        return true;
      }
    catch (const InputError &)
      {
        return false;
      }
  }
} // namespace saiga

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size);
