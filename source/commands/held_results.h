#pragma once

#include "folder_record.h"

namespace saiga
{
  /// The names that a @p command replaces in its folder whatever the case, but for parameters.prm.
  /// Some are patterns.
  std::set<std::string>
  result_names(const std::string &command);

  /// The files in a @p folder that have one of these @p names, with their drafts, and with the
  /// frames of each `.pvd`.
  std::set<std::string>
  existing_results(const std::filesystem::path &folder, const std::set<std::string> &names);

  /// A locked folder, with what an earlier command had left in it.
  struct HeldResults : FolderRecord
  {
    explicit HeldResults(const std::filesystem::path &directory);

    /// Empty if there are no results.
    std::string command;

    /// Relative to the folder.
    std::set<std::string> files;

    bool is_finished = false, has_checkpoint = false;
  };
} // namespace saiga
