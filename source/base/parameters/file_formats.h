#pragma once

#include <saiga/base/prm_file.h>

/// The three formats of dealii::ParameterHandler. Its own readers cannot serve: they need all
/// declarations first, and do not tell where a value was set.
namespace saiga
{
  /// The statements of a .prm file with this @p text and @p name. Their paths begin with the
  /// @p section, which is empty or ends in a slash.
  std::vector<Setting>
  read_statements(std::string_view text, const std::string &name, const std::string &section);

  /// Whether a parameter file is JSON or XML. No .prm file begins as those do.
  bool
  is_parameter_tree(std::string_view text);

  /// The same as read_statements() for such a file, in its long or its short form.
  std::vector<Setting>
  read_parameter_tree(const std::string &text, const std::string &name, const std::string &section);

  /// Decodes the @p name and the value's @p bytes, and adds the statement to @p all of its file.
  const Setting &
  add_statement(std::vector<Setting> &all,
                Setting::Kind         kind,
                const std::string    &section,
                std::string_view      name,
                std::string_view      bytes,
                const std::string    &origin);
} // namespace saiga
