#include <saiga/base/logging.h>
#include <saiga/base/parameters/parameter_listing.h>
#include <saiga/base/ranks.h>
#include <saiga/base/runtime.h>
#include <saiga/base/system/memory_guard.h>
#include <saiga/base/threads.h>
#include <saiga/commands/commands.h>

#include <mpi.h>

#include <csignal>
#include <iostream>
#include <optional>
#include <thread>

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
      const std::map<std::string, Json (*)(const Parameters &, UnfinishedRun)> others{
        {"check", check},
        {"study", study},
        {"tracks", tracks},
        {"calibrate", calibrate},
        {"optimize", optimize}};
      if (line.command == "parameters")
        output << list_parameters(*parameters, line.format);
      else if (line.command == "run")
        run(*parameters, line.resume, unfinished);
      else
        others.at(line.command)(*parameters, unfinished);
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
