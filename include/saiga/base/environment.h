#pragma once

#include <optional>
#include <string>

/// The environment variables that the libraries under saiga read.
namespace saiga
{
  /// Ends the process with a message and the exit status 2 if one of the @p variables would make a
  /// library abort as it is initialized. It may be called before any is.
  void
  require_good_variables(char **variables);

  /// Unless a launcher such as mpirun started this process, tells Open MPI that it is alone. Call
  /// it before MPI starts.
  void
  prepare_serial_start();

  /// While it lives, TMPDIR names a new folder of this process alone, unless a launcher started the
  /// process. Start MPI under one: serial runs of Open MPI 5 would share a temporary folder, which
  /// each removes as another makes it, and no setting stops that.
  class OwnTemporaryFolder
  {
  public:
    /// Changes nothing if the folder cannot be made.
    OwnTemporaryFolder();

    /// Removes the folder, and gives TMPDIR its earlier value.
    ~OwnTemporaryFolder();

    /// The folder has one owner.
    OwnTemporaryFolder(const OwnTemporaryFolder &) = delete;

    /// The folder has one owner.
    OwnTemporaryFolder &
    operator=(const OwnTemporaryFolder &) = delete;

  private:
    std::string                folder;
    std::optional<std::string> earlier;
  };
} // namespace saiga
