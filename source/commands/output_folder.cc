#include "output_folder.h"

#include <saiga/base/logging.h>
#include <saiga/base/output_file.h>
#include <saiga/base/parameters/parameter_listing.h>
#include <saiga/base/ranks.h>
#include <saiga/base/system/scripts.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/text/text_file.h>

#include <unistd.h>

#include "base/parameters/file_names.h"
#include "base/system/write_watch.h"
#include "signal_guard.h"

namespace saiga
{
  namespace
  {
    namespace fs = std::filesystem;

    const std::string listing_name = "parameters.prm";

    bool
    are_same(const fs::path &a, const fs::path &b)
    {
      std::error_code error;
      return fs::equivalent(a, b, error);
    }

    /// Whether the case file is a parameters.prm that saiga has saved as this @p file.
    bool
    is_saved_case(const fs::path &file, const Parameters &parameters)
    {
      const std::vector<std::string> &files = parameters.input_files();
      return !files.empty() && are_same(files[0], file) &&
             starts_with(TextFile(file).text(), saved_in_mark);
    }

    /// Whether the case file gives every value itself, and so says what a new listing would.
    bool
    says_all(const std::string &text, const Parameters &parameters)
    {
      const auto is_in_file = [&](const Parameters::Entry &entry) {
        const std::string place = parameters.place(entry.path);
        return entry.path == "Output/Directory" || parameters.is_unused_override(entry.path) ||
               are_same(place.substr(0, place.rfind(':', place.rfind(": ") - 1)),
                        parameters.input_files()[0]);
      };
      return text.find('\0') == std::string::npos &&
             std::all_of(parameters.entries().begin(), parameters.entries().end(), is_in_file);
    }
  } // namespace

  OutputFolder::OutputFolder(const Parameters                      &parameters,
                             std::string                            command,
                             const UnfinishedRun                    unfinished,
                             std::set<std::string>                  more_names,
                             const std::vector<const Parameters *> &more_cases)
    : directory(parameters.text("Output/Directory"))
    , parameters(parameters)
    , command(std::move(command))
    , wants_report(parameters.flag("Output/Report"))
    , names(std::move(more_names))
  {
    names.merge(result_names(this->command));
    ranks::on_first([&] {
      at_place(parameters.place("Output/Directory"), [&] { held.emplace(directory); });
      list_inputs(parameters);
      for (const Parameters *const other : more_cases)
        list_inputs(*other);

      for (const std::string &name : existing_results(directory, names))
        require_no_input(directory / name);
      if (!is_saved_case(directory / listing_name, parameters))
        require_no_input(directory / listing_name);
      plan_setting_aside(unfinished);

      watch_writing = [this](const fs::path &file) {
        note_writing(file);
      };
      SignalGuard::tell_with([this] { return what_is_kept(); });
    });
    if (!ranks::is_first())
      watch_writing = [this](const fs::path &file) {
        const std::lock_guard guard(mutex);
        unrecorded.insert(unrecorded.end(), file.c_str(), file.c_str() + file.native().size() + 1);
      };
  }

  void
  OutputFolder::record_other_ranks()
  {
    const std::vector<char> all = ranks::gather_on_first(std::exchange(unrecorded, {}));
    ranks::on_first([&] {
      for (const std::string_view name : split({all.data(), all.size()}, '\0'))
        if (!name.empty())
          note_writing(name);
    });
  }

  OutputFolder::~OutputFolder()
  {
    watch_writing = nullptr;
    if (held)
      SignalGuard::tell_with([words = what_is_kept()] { return words; });
    aside.reset();
  }

  void
  OutputFolder::list_inputs(const Parameters &source)
  {
    // A plugin's parameter may name the file that it writes.
    const std::set<std::string> written       = held->names();
    const auto                  is_own_result = [&](const std::string &name) {
      return held->command == command && written.count(name) > 0 && names.count(name) == 0;
    };
    for (const Parameters::Entry &entry : source.entries())
      if (entry.kind == Parameters::Kind::files)
        for (const std::string &name : names_in(source.peek(entry)))
          inputs.emplace_back(name);
      else if (entry.kind == Parameters::Kind::file)
        if (const fs::path name = source.peek(entry);
            access(name.c_str(), F_OK) == 0 && !is_own_result(name.lexically_relative(directory)))
          inputs.push_back(name);
    inputs.insert(inputs.end(), source.input_files().begin(), source.input_files().end());
  }

  bool
  OutputFolder::is_input(const fs::path &file) const
  {
    return std::any_of(
      inputs.begin(), inputs.end(), [&](const fs::path &input) { return are_same(input, file); });
  }

  void
  OutputFolder::require_no_input(const fs::path &file) const
  {
    if (is_input(file))
      refuse(
        file.string(),
        "the results would overwrite this input. Rename it, or choose another folder with --output.");
  }

  void
  OutputFolder::plan_setting_aside(const UnfinishedRun unfinished)
  {
    const auto require_replaceable = [&](const HeldResults &results) {
      if (results.has_checkpoint && !results.is_finished && unfinished == UnfinishedRun::keep)
        refuse(
          results.folder.string(),
          "the folder holds an unfinished run. Go on with it by --resume, replace it by --overwrite, or choose another folder with --output.");
    };
    require_replaceable(*held);
    const bool is_stopped_run = held->command == "run" && !held->is_finished;
    if (is_stopped_run ?
          unfinished == UnfinishedRun::overwrite :
          held->command.empty() || held->command == "check" || held->command == command)
      return;
    aside.emplace(directory / ((held->is_finished ? "last_" : "stopped_") + held->command));
    require_replaceable(*aside);
    for (const auto &files : {aside->files, held->files})
      for (const std::string &name : files)
        require_no_input(aside->folder / name);
  }

  void
  OutputFolder::move(const HeldResults &source, HeldResults &target) const
  {
    remove(target.folder, target.files);
    target.start(source.command, source.files);
    for (const std::string &name : source.files)
      if (const fs::path from = source.folder / name, to = target.folder / name; !is_input(to))
        {
          fs::create_directories(to.parent_path());
          // A link may lead to another disk, or by a way that holds only from where it is.
          if (is_input(from) || fs::canonical(from) != from)
            fs::copy_file(from, to, fs::copy_options::overwrite_existing);
          else
            fs::rename(from, to);
        }
    remove(source.folder, source.files);
  }

  void
  OutputFolder::take_back_run()
  {
    ranks::on_first([&] {
      if (held->command != "check" || !fs::exists(directory / "last_run/checkpoint"))
        return;
      const HeldResults last(directory / "last_run");
      for (const std::string &name : last.files)
        if (is_input(directory / name) &&
            read_bytes(directory / name) != read_bytes(last.folder / name))
          return;
      move(last, *held);
    });
  }

  void
  OutputFolder::remove(const fs::path &folder, const std::set<std::string> &files) const
  {
    for (const std::string &name : files)
      if (const fs::path file = folder / name; !is_input(file))
        {
          fs::remove(file);
          if (file.parent_path() != folder)
            rmdir(file.parent_path().c_str());
        }
  }

  void
  OutputFolder::begin()
  {
    ranks::on_first([&] {
      has_begun = true;
      if (aside)
        {
          move(*held, *aside);
          logging::warn(
            fmt::format("{} held the results of {} 'saiga {}'. They are now in {} there.",
                        directory.string(),
                        held->is_finished ? "a" : "an unfinished",
                        held->command,
                        aside->folder.filename().string()));
        }
      // The checkpoint goes before the summary, so a kill in between leaves no unfinished run.
      remove(directory, held->files);
      remove(directory, existing_results(directory, names));
      fs::remove_all(directory / ".forecast");
      held->start(command, {listing_name});
      write_parameters();
    });
  }

  void
  OutputFolder::resume()
  {
    ranks::on_first([&] {
      has_begun = true;
      // These are written at the end of a run.
      remove(directory,
             existing_results(directory,
                              {"summary.json",
                               "report.html",
                               "plan.json",
                               "fusion.vtu",
                               "exaca/settings.json",
                               "exaca/layer_*.csv"}));
      held->start(command, held->names());
      write_parameters();
    });
  }

  void
  OutputFolder::present(const std::string &main_results) const
  {
    ranks::on_first([&] {
      std::string files = main_results;
      if (wants_report)
        try
          {
            const std::string page = command == "calibrate" ? "tracks" : command;
            write_file(directory / "report.html",
                       run_script("report/report.py", {page, fs::absolute(directory), "-"}));
            files.insert(0, "report.html, and ");
          }
        catch (const std::runtime_error &error)
          {
            logging::warn(fmt::format("report.html was not drawn: {} The other results are whole.",
                                      error.what()));
          }
      logging::info(fmt::format("The results are in {}: see {}.", directory.string(), files));
    });
  }

  void
  OutputFolder::write_parameters()
  {
    const fs::path    file    = directory / listing_name;
    const std::string listing = list_as_saved_prm(parameters, directory);
    if (is_input(file))
      {
        if (const std::string text = read_bytes(file);
            text == listing || says_all(text, parameters))
          return;
        fs::path copy;
        for (int n = 1; copy.empty() || fs::exists(fs::symlink_status(copy)); ++n)
          copy = directory / fmt::format("parameters.{}.prm", n);
        fs::rename(file, copy);
        logging::info(fmt::format("The case file is kept as {}, since {} lists the values used.",
                                  copy.string(),
                                  listing_name));
      }
    write_file(file, listing);
  }

  void
  OutputFolder::note_writing(const fs::path &file)
  {
    require_no_input(file);
    const fs::path name = fs::absolute(file).lexically_normal().lexically_relative(directory);
    // A draft goes with its file, and a frame with its series.
    if (has_begun && name.extension() != ".partial" &&
        !(name.has_parent_path() && starts_with(name.filename().string(), "frame_") &&
          fs::exists(directory / name.parent_path() += ".pvd")))
      held->add(name);
  }

  std::string
  OutputFolder::what_is_kept() const
  {
    if (!has_begun)
      return fmt::format("{} is kept as it was.", directory.string());
    std::set<std::string> kept;
    for (const fs::path name : held->names())
      if (std::error_code error; fs::exists(directory / name, error))
        kept.insert(*name.begin());
    const bool  is_finished = kept.count("summary.json") + kept.count("study.json") > 0;
    std::string words =
      fmt::format("Kept in {}, {}: {}.",
                  directory.string(),
                  is_finished ? "with all results" : "as far as it came",
                  kept.empty() ? "nothing" : join({kept.begin(), kept.end()}, ", "));
    if (command == "run" && !is_finished)
      words += checkpoint_time < 0 ?
                 " There is no checkpoint yet." :
                 fmt::format(" The checkpoint at t = {:g} s is good: go on with --resume.",
                             double(checkpoint_time));
    return words;
  }
} // namespace saiga
