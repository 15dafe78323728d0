#pragma once

#include <saiga/base/output_file.h>
#include <saiga/postprocess/postprocessor.h>

namespace saiga
{
  /// A CSV file that the first rank writes, and that a resumed run continues without losing or
  /// doubling a row. All calls are collective.
  class ResultTable
  {
  public:
    /// Starts with the @p header, or with a @p saved state cuts the file back to that.
    void
    open(const std::filesystem::path &name, const std::string &header, const Json &saved);

    /// Only the first rank's @p rows count.
    void
    append(const std::string &rows);

    /// Brings everything to the disk.
    Json
    save();

  private:
    GrowingFile file;
  };

  /// Removes a file of an earlier run, if it is there. Collective.
  void
  remove_result(const std::filesystem::path &name);
} // namespace saiga
