/// @file
/// CSV files that survive a restart.

#pragma once

#include <saiga/base/output_file.h>
#include <saiga/postprocess/postprocessor.h>

namespace saiga
{
  /// A CSV file for a Postprocessor, which a resumed run continues without losing or doubling a
  /// row. Rank 0 writes it, but all MPI ranks must make every call. If writing fails, all of them
  /// throw ranks::SharedFailure.
  class ResultTable
  {
  public:
    /// Opens the file, from Postprocessor::begin().
    /// @param name The file, usually in Process::directory.
    /// @param header The first line of a new file, without its line break.
    /// @param saved Null to start a new file, or what save() returned, to cut the file back to that
    ///   state and go on.
    /// @throws InputError if the file is shorter than it was when it was saved.
    void
    open(const std::filesystem::path &name, const std::string &header, const Json &saved);

    /// Adds the text @p rows, in which each row ends with a line break. Only the text of rank 0 is
    /// written.
    void
    append(const std::string &rows);

    /// Writes all rows to the disk, and returns the state that open() needs to go on from here.
    /// Only the result of rank 0 is valid. Call it from Postprocessor::save(), and at the end of
    /// the run.
    Json
    save();

  private:
    GrowingFile file;
  };

} // namespace saiga
