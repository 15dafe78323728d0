#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/parallel/error_barrier.h>
#include <saiga/base/parameters/parameter_listing.h>
#include <saiga/base/ranks.h>
#include <saiga/base/runtime.h>
#include <saiga/base/system/memory_guard.h>
#include <saiga/base/threads.h>
#include <saiga/commands/commands.h>

#include <csignal>
#include <iostream>
#include <optional>

#include "command_line.h"
#include "signal_guard.h"

namespace saiga
{
  namespace
  {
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
      if (line.command != "parameters" && parameters.text("Output/Directory").empty())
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
      if (line.command == "run")
        run(*parameters, line.resume, unfinished);
      else if (line.command == "check")
        check(*parameters, unfinished);
      else if (line.command == "study")
        study(*parameters, unfinished);
      else if (line.command == "tracks")
        tracks(*parameters, unfinished);
      else if (line.command == "calibrate")
        calibrate(*parameters, unfinished);
      else if (line.command == "optimize")
        optimize(*parameters, unfinished);
      else
        output << (line.format == "prm" ?
                     list_as_prm :
                     (line.format == "json" ? list_as_json : list_as_markdown))(*parameters);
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
    std::optional<Runtime>             runtime;
    std::optional<ranks::ErrorBarrier> barrier;
    try
      {
        guard_against_lack_of_memory();
        runtime.emplace(argc, argv);
        guard_against_lack_of_memory(); // since the libraries have set signal handlers of their own
        barrier.emplace();
        execute(argc, argv);
        return 0;
      }
    catch (const InputError &error)
      {
        return complain(error.what(), 2, barrier && barrier->do_all_come());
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
