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
  void write_file(const std::filesystem::path &name, std::string_view content);

  /// A file that grows during a run. Failing to write throws std::runtime_error.
  class GrowingFile
  {
  public:
    GrowingFile() = default;
    explicit GrowingFile(std::filesystem::path name);

    void append(std::string_view text);

    void flush();

  private:
    std::filesystem::path file_name;
    std::unique_ptr<std::FILE, int (*)(std::FILE *)> file{nullptr, std::fclose};
  };
}
