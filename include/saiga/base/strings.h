#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace saiga
{
  std::string_view
  trim(std::string_view text);

  /// In lower case, with each run of white space as one blank and none at the ends.
  std::string
  fold(std::string_view text);

  bool
  starts_with(std::string_view text, std::string_view start);

  /// The trimmed pieces between the separators, empty ones included.
  std::vector<std::string_view>
  split(std::string_view text, char separator);

  /// The pieces between runs of white space.
  std::vector<std::string_view>
  split_words(std::string_view text);

  std::string
  join(const std::vector<std::string> &pieces, std::string_view separator);

  /// The finite number that is the whole of @p text, in any locale.
  std::optional<double>
  to_number(std::string_view text, bool decimal_comma = false);

  /// In quotes for a message: cut if it is long, and without control characters.
  std::string
  quote(std::string_view text);

  /// The candidate that @p word is most likely a slip for, or "" if none is near.
  std::string
  nearest_word(std::string_view word, const std::vector<std::string> &candidates);

  /// Metres per unit, for m, mm, um and in.
  std::optional<double>
  length_unit(std::string_view name);
} // namespace saiga
