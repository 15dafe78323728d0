#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace saiga
{
  /// Replaces a file at one stroke: a reader, or a failure such as a full disk, never leaves half
  /// of it. Throws std::runtime_error.
  void
  write_file(const std::filesystem::path &name, std::string_view content);

  /// A file that grows during a run. Failing to write throws std::runtime_error.
  class GrowingFile
  {
  public:
    GrowingFile() = default;
    /// Goes on after the first @p keep bytes of the file, which must be there.
    explicit GrowingFile(std::filesystem::path name, std::size_t keep = 0);

    std::size_t
    size() const
    {
      return length;
    }

    void
    append(std::string_view text);

    /// Returns when the disk has it all.
    void
    flush();

  private:
    std::filesystem::path                            file_name;
    std::size_t                                      length = 0;
    std::unique_ptr<std::FILE, int (*)(std::FILE *)> file{nullptr, std::fclose};
  };
} // namespace saiga
