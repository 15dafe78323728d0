#pragma once

#include <saiga/base/prm_file.h>

/// File names as the values of parameters: how they are written, and how they are found again.
namespace saiga
{
  /// Without white space, no-break spaces or byte-order marks at the ends. The bytes between stay.
  std::string_view
  trim_invisible(std::string_view bytes);

  /// Without a pair of single or double quotes around it.
  std::string_view
  unquoted(std::string_view text);

  /// The names in a @p list with commas between them. One in double quotes may have commas itself.
  std::vector<std::string>
  names_in(std::string_view list);

  /// The value that gives these @p names, of which there is at most one unless it @p is_list.
  std::string
  names_as_value(const std::vector<std::string> &names, bool is_list);

  /// A @p value with its names made absolute, if they were relative to @p folder.
  std::string
  absolute_names(std::string_view value, bool is_list, const std::filesystem::path &folder);

  /// The name in @p folder of which more exists: the @p bytes, if there are any, or else their
  /// @p decoded text.
  std::string
  best_spelling(const std::string           &bytes,
                const std::string           &decoded,
                const std::filesystem::path &folder);

  /// The value of a @p setting that names files, with each in the spelling in which it is
  /// found. The names in a saved file follow it to where it has moved.
  std::string
  found_names(const Setting &setting, bool is_list);

  /// Begins the first line of a saved file, a comment that names the folder it was written to.
  constexpr std::string_view saved_in_mark = "# Saved by saiga in ";
} // namespace saiga
