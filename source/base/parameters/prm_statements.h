#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace saiga
{
  /// No parameter file may have more statements, with those of the files that it includes.
  constexpr std::size_t most_statements = 100'000;

  /// One statement of a .prm file, with its lines joined and without its comment.
  struct Statement
  {
    enum class Kind
    {
      set,
      subsection,
      end,
      include,
      unknown
    };

    Kind kind = Kind::unknown;
    /// The parameter or the subsection, as UTF-8.
    std::string name;
    /// The value, or the file to include, in the bytes that it was written in.
    std::string bytes;
    /// The line where it begins.
    int line = 0;
  };

  /// Splits the @p text of the file @p name as dealii::ParameterHandler does. Its own reader cannot
  /// serve: it needs all declarations first, and does not tell where a value was set. The
  /// statements are all known, and every subsection has its end.
  std::vector<Statement>
  read_statements(std::string_view text, const std::string &name);
} // namespace saiga
