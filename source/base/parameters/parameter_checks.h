#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// @p value in the form in which it is stored, or an InputError that says what is wrong with it.
  std::string
  checked_value(const Parameters::Entry     &entry,
                const std::string           &value,
                const std::filesystem::path &folder);

  /// The message for a @p path that is not among the @p known ones, with a guess at the subsection
  /// that it belongs in or at its spelling. @p noun is "parameter" or "subsection".
  std::string
  advice_on_unknown(const std::string              &path,
                    const std::vector<std::string> &known,
                    const std::string              &noun);

  /// The values that @p entry may take, in words.
  std::string
  allowed_values(const Parameters::Entry &entry);
} // namespace saiga
