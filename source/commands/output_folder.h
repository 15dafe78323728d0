#pragma once

#include <saiga/commands/commands.h>

#include <atomic>

#include "held_results.h"

namespace saiga
{
  /// The folder `Output/Directory`, as one command's own. While this object lives, no other process
  /// is admitted, no input can be replaced, and every file that is written is noted for the next
  /// command to clear away.
  class OutputFolder
  {
  public:
    /// Changes no file. Throws an InputError if the folder is in use, holds an @p unfinished run
    /// that is to be kept, or has an input under one of the command's result_names() or of the
    /// @p more_names. The files of @p more_cases are inputs too. All parameters must outlive us.
    /// Collective.
    OutputFolder(const Parameters                      &parameters,
                 std::string                            command,
                 UnfinishedRun                          unfinished,
                 std::set<std::string>                  more_names = {},
                 const std::vector<const Parameters *> &more_cases = {});
    ~OutputFolder();

    /// Removes the earlier results or sets them aside, and writes parameters.prm. Collective.
    void
    begin();

    /// The same for a run that goes on from its checkpoint, and so keeps its tables and frames.
    void
    resume();

    /// If the folder holds just a preview, which has taken the place of a run, brings that run
    /// back. Collective, and the last thing to do with this object.
    void
    take_back_run();

    /// Has the plotting script draw report.html, if `Output/Report` asks for it, and then points
    /// the user to that and to the @p main_results. A failure is only a warning, since the results
    /// are whole without it. Collective.
    void
    present(const std::string &main_results) const;

    /// Only the first rank can tell.
    bool
    is_input(const std::filesystem::path &file) const;

    const std::filesystem::path directory;

    /// In s of the process: that of a run's last checkpoint. Negative if there is none.
    std::atomic<double> checkpoint_time = -1;

    /// Enters the files that the other ranks have written so far. Collective.
    void
    record_other_ranks();

  private:
    /// On those ranks: the bytes of the names, each of which ends with a zero.
    std::vector<char> unrecorded;
    std::mutex        mutex;

    void
    list_inputs(const Parameters &source);
    void
    require_no_input(const std::filesystem::path &file) const;
    /// Replaces the results in the @p target by those of the @p source.
    void
    move(const HeldResults &source, HeldResults &target) const;
    void
    plan_setting_aside(UnfinishedRun unfinished);
    void
    remove(const std::filesystem::path &folder, const std::set<std::string> &files) const;
    void
    write_parameters();
    void
    note_writing(const std::filesystem::path &file);
    std::string
    what_is_kept() const;

    const Parameters                  &parameters;
    const std::string                  command;
    const bool                         wants_report;
    std::set<std::string>              names;
    std::vector<std::filesystem::path> inputs;
    std::optional<HeldResults>         held, aside;
    std::atomic<bool>                  has_begun = false;
  };
} // namespace saiga
