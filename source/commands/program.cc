#include <saiga/base/logging.h>
#include <saiga/base/parameters/parameter_listing.h>
#include <saiga/base/ranks.h>
#include <saiga/base/runtime.h>
#include <saiga/base/system/memory_guard.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/threads.h>
#include <saiga/base/version.h>
#include <saiga/commands/commands.h>

#include <CLI/CLI.hpp>
#include <mpi.h>

#include <csignal>
#include <iostream>
#include <optional>
#include <thread>

#include "signal_guard.h"

namespace saiga
{
  namespace
  {
    struct Command
    {
      std::string name, meaning;
      /// Null if it takes other arguments.
      Json (*call)(const Parameters &, UnfinishedRun) = nullptr;
    };

    const std::vector<Command> commands{
      {"run", "Simulate, also under mpirun. This is the default."},
      {"check", "Validate, and write a preview of mesh and path", check},
      {"study", "Run the case over several bases and cell sizes", study},
      {"tracks", "Simulate a single track for each row of Tracks/Table", tracks},
      {"calibrate", "Fit the laser to the measured tracks in that table", calibrate},
      {"optimize", "Set the powers along the path, for an even melt pool", optimize},
      {"parameters", "Print every parameter with its unit, default and meaning"}};

    [[noreturn]] void
    refuse_unknown(const std::string &word, const CLI::App &app)
    {
      std::vector<std::string> known;
      for (const CLI::Option *const option : app.get_options())
        if (option->nonpositional())
          known.push_back(option->get_name());
      for (const Command &command : commands)
        known.push_back(command.name);
      const std::string near = nearest_word(word.substr(0, word.find('=')), known);
      refuse("command line",
             "there is no {} {}. {}",
             starts_with(word, "-") ? "option" : "command or file",
             quote(word),
             near.empty() ? "See saiga --help." : "Did you mean '" + near + "'?");
    }

    struct CommandLine
    {
      /// Throws an InputError.
      CommandLine(const int argc, char **argv)
      {
        CLI::App app("saiga predicts temperatures in laser powder bed fusion.", "saiga");
        app.footer("The exit status is 0 on success, 2 for bad input and 1 for any other failure.");
        app.option_defaults()->take_last();
        app.allow_extras()->fallthrough()->require_subcommand(0, 1);
        app.set_version_flag("--version", std::string("saiga ") + version());
        app.add_option("CASE.prm", case_file, "The parameter file")->type_name("");
        app.add_option("--output", output, "The folder for the results (default: output/CASE)")
          ->option_text("DIR")
          ->check([](const std::string &name) { return name.empty() ? "name a folder" : ""; });
        app.add_option("--set", settings, "Override a parameter; may be repeated")
          ->option_text("\"Section/Name=V\"")
          ->allow_extra_args(false)
          ->take_all();
        app
          .add_option(
            "--threads", threads, "Threads for each rank (default: its share of the cores)")
          ->option_text("N")
          ->check(CLI::Range(1, 4096));
        app.add_flag("--resume", resume, "Go on from the checkpoint in the output folder");
        app.add_flag("--overwrite", overwrite, "Replace an unfinished run in the output folder")
          ->excludes("--resume");
        app.add_option("--format", format, "For 'parameters': prm, json or markdown")
          ->option_text("F")
          ->check(CLI::IsMember({"prm", "json", "markdown"}));
        app.add_flag("--quiet", quiet, "Print only warnings and errors");
        for (const Command &one : commands)
          app.add_subcommand(one.name, one.meaning)
            ->allow_extras(false)
            ->callback([this, &one] { command = one; })
            ->set_help_flag();

        try
          {
            app.parse(argc, argv);
          }
        catch (const CLI::CallForHelp &)
          {
            app.clear(); // the options are the same for all commands
            answer = app.help();
            return;
          }
        catch (const CLI::CallForVersion &request)
          {
            answer = request.what() + std::string("\n");
            return;
          }
        catch (const CLI::ParseError &error)
          {
            refuse("command line", "{}. See saiga --help.", error.what());
          }

        const std::vector<std::string> extras = app.remaining();
        for (const std::string &word : extras)
          if (starts_with(word, "-"))
            refuse_unknown(word, app);
        if (std::error_code error; app.get_subcommands().empty() && !case_file.empty() &&
                                   case_file.find('.') == std::string::npos &&
                                   !std::filesystem::exists(case_file, error))
          refuse_unknown(case_file, app);
        if (!extras.empty() || (case_file.empty() && command.name != "parameters"))
          refuse("command line",
                 "name one .prm file, as in 'saiga {} CASE.prm'. See saiga --help.",
                 command.name);
        if (resume && command.name != "run")
          refuse("--resume", "only 'run' can be resumed.");
        if (overwrite && command.name == "parameters")
          refuse("--overwrite", "'parameters' writes no files.");
        if (app.count("--format") > 0 && command.name != "parameters")
          refuse("--format", "only 'parameters' has a choice of formats.");
      }

      /// The text that --help or --version asks for. If there is one, nothing else is to be done.
      std::string answer;

      Command                  command = commands[0];
      std::string              format  = "prm", case_file, output;
      std::vector<std::string> settings;
      int                      threads = 0;
      bool                     resume = false, overwrite = false, quiet = false;
    };

    Parameters
    read_parameters(const CommandLine &line)
    {
      std::vector<Setting> settings;
      if (!line.case_file.empty())
        settings = read_prm_file(line.case_file);
      for (const std::string &option : line.settings)
        settings.push_back(read_set_option(option));
      if (!line.output.empty())
        settings.push_back({"Output/Directory", line.output, "--output"});

      Parameters parameters = make_parameters(settings);
      if (line.command.name != "parameters" && parameters.text("Output/Directory").empty())
        parameters.set("Output/Directory",
                       "output" / std::filesystem::path(line.case_file).stem(),
                       "the default");
      return parameters;
    }

    void
    execute(const int argc, char **argv)
    {
      const CommandLine line(argc, argv);
      std::ostream      output(ranks::is_first() ? std::cout.rdbuf() : nullptr);
      if (!line.answer.empty())
        {
          output << line.answer;
          return;
        }
      const SignalGuard guard(0);
      logging::set_quiet(line.quiet);
      set_thread_count(line.threads);

      std::optional<Parameters> parameters;
      ranks::fail_together([&] { parameters.emplace(read_parameters(line)); });
      const auto unfinished = line.overwrite ? UnfinishedRun::overwrite : UnfinishedRun::keep;
      if (line.command.name == "parameters")
        output << list_parameters(*parameters, line.format);
      else if (line.command.name == "run")
        run(*parameters, line.resume, unfinished);
      else
        line.command.call(*parameters, unfinished);
    }

    /// Waits up to ten seconds for all ranks to have thrown. That takes a @p communicator of its
    /// own, since the others may be waiting in any other MPI call.
    bool
    do_all_ranks_come(MPI_Comm communicator)
    {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Ibarrier(communicator, &request);
      int is_done = 0;
      for (int tick = 0; tick < 1000 && is_done == 0; ++tick)
        {
          std::this_thread::sleep_for(std::chrono::milliseconds(10));
          MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
        }
      return is_done != 0;
    }

    int
    complain(const std::string &message, const int status, const bool all_ranks_know)
    {
      if (ranks::is_first() || !all_ranks_know)
        std::cerr << "saiga: error: " << message << std::endl;
      if (!all_ranks_know && ranks::count() > 1)
        ranks::abort(status);
      return status;
    }
  } // namespace

  int
  run_program(int argc, char **argv)
  {
    std::signal(SIGXFSZ, SIG_IGN); // a file that may not grow is then an error like a full disk
    std::optional<Runtime> runtime;
    MPI_Comm               for_errors = MPI_COMM_NULL;
    try
      {
        guard_against_lack_of_memory();
        runtime.emplace(argc, argv);
        guard_against_lack_of_memory(); // since the libraries have set signal handlers of their own
        MPI_Comm_dup(MPI_COMM_WORLD, &for_errors);
        execute(argc, argv);
        return 0;
      }
    catch (const InputError &error)
      {
        return complain(
          error.what(), 2, for_errors != MPI_COMM_NULL && do_all_ranks_come(for_errors));
      }
    catch (const ranks::SharedFailure &error)
      {
        return complain(error.what(), 1, true);
      }
    catch (const std::bad_alloc &)
      {
        return complain(out_of_memory, 1, false);
      }
    catch (const std::exception &error)
      {
        exit_if_memory_is_short(); // as when a thread cannot be started
        return complain(error.what(), 1, false);
      }
  }
} // namespace saiga
