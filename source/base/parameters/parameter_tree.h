#pragma once

#include "prm_statements.h"

namespace saiga
{
  /// Whether a parameter file is JSON or XML. No .prm file begins as those do.
  bool
  is_parameter_tree(std::string_view text);

  /// The statements that dealii::ParameterHandler's JSON or XML stands for, in its long or its
  /// short form. They have no line numbers.
  std::vector<Statement>
  read_parameter_tree(std::string_view text, const std::string &name);
} // namespace saiga
