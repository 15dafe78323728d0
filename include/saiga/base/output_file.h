/// @file
/// Writing files so that a failure is noticed and does no harm.

#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace saiga
{
  /// Creates or replaces the file @p name, with the given @p content. It writes `name.partial` and
  /// renames that, so neither a reader nor a failure such as a full disk ever meets half a file.
  /// @throws std::runtime_error if the file cannot be written.
  void
  write_file(const std::filesystem::path &name, std::string_view content);

  /// A file to which text is appended during a run, and which a resumed run can continue. It knows
  /// nothing of MPI: ResultTable is the same for a postprocessor.
  class GrowingFile
  {
  public:
    /// An object without a file. Assign an opened one to it before calling append().
    GrowingFile() = default;

    /// Opens the file @p name, and cuts it back to its first @p keep bytes. With 0 the file is
    /// created or emptied. To resume, pass what size() returned at the checkpoint.
    /// @throws InputError if the file has fewer bytes than are to be kept.
    /// @throws std::runtime_error if it cannot be opened for writing.
    explicit GrowingFile(std::filesystem::path name, std::size_t keep = 0);

    /// The length of the file in bytes, including those that are not flushed yet.
    std::size_t
    size() const
    {
      return length;
    }

    /// Adds @p text to the end of the file, through a buffer.
    /// @throws std::runtime_error if writing fails.
    /// @throws std::logic_error if no file is open.
    void
    append(std::string_view text);

    /// Empties the buffer, and returns when the disk has everything.
    /// @throws std::runtime_error if writing fails.
    void
    flush();

  private:
    std::filesystem::path                            file_name;
    std::size_t                                      length = 0;
    std::unique_ptr<std::FILE, int (*)(std::FILE *)> file{nullptr, std::fclose};
  };
} // namespace saiga
