#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace saiga
{
  /// The @p text without white space at its ends.
  std::string_view
  trim(std::string_view text);

  /// The form in which names are compared: @p text in lower case, with each run of white space as
  /// one blank and none at the ends.
  std::string
  fold(std::string_view text);

  /// Whether @p text begins with @p start.
  bool
  starts_with(std::string_view text, std::string_view start);

  /// The trimmed pieces between the separators, empty ones included.
  std::vector<std::string_view>
  split(std::string_view text, char separator);

  /// The pieces between runs of white space.
  std::vector<std::string_view>
  split_words(std::string_view text);

  /// The @p pieces in a row, with the @p separator between them.
  std::string
  join(const std::vector<std::string> &pieces, std::string_view separator);

  /// The finite number that the whole of @p text spells, whatever the locale, or std::nullopt. With
  /// @p decimal_comma, a comma may stand for the decimal point.
  std::optional<double>
  to_number(std::string_view text, bool decimal_comma = false);

  /// The @p text in single quotes, for a message: cut if it is long, and without control
  /// characters.
  std::string
  quote(std::string_view text);

  /// The candidate that @p word is most likely a slip for, or "" if none is near.
  std::string
  nearest_word(std::string_view word, const std::vector<std::string> &candidates);

} // namespace saiga
