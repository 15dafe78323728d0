#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <mutex>
#include <set>
#include <string>

namespace saiga
{
  /// The hidden file in a folder of results: the name of the command that wrote them, and then a
  /// line for each file. It is locked while this object lives, and the system frees the lock when a
  /// process dies. Only the first rank makes one.
  class FolderRecord
  {
  public:
    /// Makes the @p folder if need be. Throws an InputError if it cannot be written to, or is in
    /// use.
    explicit FolderRecord(std::filesystem::path folder);

    /// Unless the folder has a record by now, it is left as it was found.
    ~FolderRecord();

    /// Relative to the folder. The files need not exist.
    std::set<std::string>
    names() const;

    /// Replaces the record.
    void
    start(const std::string &command, const std::set<std::string> &names);

    /// Any thread may call it.
    void
    add(const std::string &name);

    const std::filesystem::path folder;

  protected:
    /// The command, or empty if the folder has no record.
    std::string writer;

  private:
    void
    lock();
    void
    append(const std::string &line);

    std::unique_ptr<std::FILE, int (*)(std::FILE *)> file{nullptr, std::fclose};
    std::filesystem::path                            existing_ancestor;
    std::set<std::string>                            listed;
    mutable std::mutex                               mutex;
  };
} // namespace saiga
