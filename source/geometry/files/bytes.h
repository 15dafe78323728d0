#pragma once

#include <saiga/base/text/strings.h>

#include <boost/endian/conversion.hpp>

#include <algorithm>

/// Looking into a file whose format is not known yet, or is binary.
namespace saiga
{
  /// Whether @p words, in lower case, occur near the start of a file in any encoding.
  inline bool
  opens_with(const std::string_view bytes, const std::string_view words)
  {
    // A name and comments may come first, so this many bytes are searched.
    constexpr std::size_t searched = 1 << 14;

    std::string start(bytes.substr(0, searched));
    start.erase(std::remove(start.begin(), start.end(), '\0'), start.end()); // as in UTF-16
    return fold(start).find(words) != std::string::npos;
  }

  /// The little-endian number that starts at the byte @p at.
  template <typename Number>
  Number
  number_at(const std::string_view bytes, const std::size_t at)
  {
    return boost::endian::endian_load<Number, sizeof(Number), boost::endian::order::little>(
      reinterpret_cast<const unsigned char *>(&bytes[at]));
  }
} // namespace saiga
