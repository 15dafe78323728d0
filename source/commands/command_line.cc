#include "command_line.h"

#include <saiga/base/error.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/version.h>

#include <CLI/CLI.hpp>

namespace saiga
{
  namespace
  {
    const std::vector<std::pair<std::string, std::string>> commands{
      {"run", "Simulate, also under mpirun. This is the default."},
      {"check", "Validate, and write a preview of mesh and path"},
      {"study", "Run the case over several bases and cell sizes"},
      {"tracks", "Simulate a single track for each row of Tracks/Table"},
      {"calibrate", "Fit the laser to the measured tracks in that table"},
      {"optimize", "Set the powers along the path, for an even melt pool"},
      {"parameters", "Print every parameter with its unit, default and meaning"}};

    [[noreturn]] void
    refuse_unknown(const std::string &word, const CLI::App &app)
    {
      std::vector<std::string> known;
      for (const CLI::Option *const option : app.get_options())
        if (option->nonpositional())
          known.push_back(option->get_name());
      for (const auto &command : commands)
        known.push_back(command.first);
      const std::string near = nearest_word(word.substr(0, word.find('=')), known);
      refuse("command line",
             "there is no {} {}. {}",
             starts_with(word, "-") ? "option" : "command or file",
             quote(word),
             near.empty() ? "See saiga --help." : "Did you mean '" + near + "'?");
    }
  } // namespace

  CommandLine::CommandLine(const int argc, char **argv)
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
    app.add_option("--threads", threads, "Threads for each rank (default: its share of the cores)")
      ->option_text("N")
      ->check(CLI::Range(1, 4096));
    app.add_flag("--resume", resume, "Go on from the checkpoint in the output folder");
    app.add_flag("--overwrite", overwrite, "Replace an unfinished run in the output folder")
      ->excludes("--resume");
    app.add_option("--format", format, "For 'parameters': prm, json or markdown")
      ->option_text("F")
      ->check(CLI::IsMember({"prm", "json", "markdown"}));
    app.add_flag("--quiet", quiet, "Print only warnings and errors");
    for (const auto &[name, meaning] : commands)
      app.add_subcommand(name, meaning)
        ->allow_extras(false)
        ->callback([this, &name = name] { command = name; })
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
    if (!extras.empty() || (case_file.empty() && command != "parameters"))
      refuse("command line",
             "name one .prm file, as in 'saiga {} CASE.prm'. See saiga --help.",
             command);
    if (resume && command != "run")
      refuse("--resume", "only 'run' can be resumed.");
    if (overwrite && command == "parameters")
      refuse("--overwrite", "'parameters' writes no files.");
    if (app.count("--format") > 0 && command != "parameters")
      refuse("--format", "only 'parameters' has a choice of formats.");
  }
} // namespace saiga
