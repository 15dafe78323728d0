#include "command_line.h"

#include <saiga/base/error.h>
#include <saiga/base/strings.h>

#include <algorithm>
#include <filesystem>

namespace saiga
{
  const char *const CommandLine::usage = R"(saiga predicts temperatures in laser powder bed fusion.

Usage:
  saiga [run] CASE.prm    simulate, also under mpirun
  saiga check CASE.prm    validate, and write a preview of mesh and path
  saiga study CASE.prm    run the case over several bases and cell sizes
  saiga tracks CASE.prm   simulate a single track for each row of Tracks/Table
  saiga calibrate CASE.prm
                          fit the laser to the measured tracks in that table
  saiga optimize CASE.prm set the powers along the path, for an even melt pool
  saiga parameters        print every parameter with its unit, default and meaning

Options:
  --output DIR            the folder for the results (default: output/CASE)
  --set "Section/Name=V"  override a parameter; may be repeated
  --threads N             threads for each rank (default: all cores)
  --resume                go on from the checkpoint in the output folder
  --format F              for 'parameters': prm, json or markdown
  --quiet                 print only warnings and errors
  --help, --version

The exit status is 0 on success, 2 for bad input and 1 for any other failure.
)";

  namespace
  {
    const std::vector<std::string>
      commands{"run", "check", "study", "tracks", "calibrate", "optimize", "parameters"},
      flags{"--resume", "--quiet", "--help", "--version"},
      valued{"--output", "--set", "--threads", "--format"};

    bool
    is_among(const std::string &word, const std::vector<std::string> &list)
    {
      return std::find(list.begin(), list.end(), word) != list.end();
    }

    std::string
    hint(const std::string &word, const std::vector<std::string> &list)
    {
      const std::string near = nearest_word(word, list);
      return near.empty() ? "See saiga --help." : "Did you mean '" + near + "'?";
    }
  } // namespace

  CommandLine::CommandLine(const int argc, char **argv)
  {
    std::vector<std::string> words, options = flags;
    options.insert(options.end(), valued.begin(), valued.end());
    for (int i = 1; i < argc; ++i)
      {
        const std::string word = argv[i] == std::string("-h") ? "--help" : argv[i],
                          name = word.substr(0, word.find('='));
        if (word == "--help" || word == "--version")
          {
            command = word.substr(2);
            return;
          }
        if (!starts_with(word, "-"))
          words.push_back(word);
        else if (is_among(word, flags))
          (word == "--resume" ? resume : quiet) = true;
        else if (is_among(name, valued))
          take_option(
            name, name != word ? word.substr(name.size() + 1) : (i + 1 < argc ? argv[++i] : ""));
        else
          refuse("command line", "there is no option {}. {}", quote(word), hint(name, options));
      }
    take_words(std::move(words));
  }

  void
  CommandLine::take_option(const std::string &name, const std::string &value)
  {
    if (value.empty())
      refuse(name, "the option needs a value. See saiga --help.");
    if (name == "--output")
      output = value;
    else if (name == "--set")
      settings.push_back(value);
    else if (name == "--format")
      {
        if (!is_among(format = value, {"prm", "json", "markdown"}))
          refuse(name, "there is no format {}. Choose prm, json or markdown.", quote(value));
      }
    else
      {
        const double number = to_number(value).value_or(0);
        if (number < 1 || number > 4096 || number != double(threads = int(number)))
          refuse(name, "{} is not a whole number from 1 to 4096.", quote(value));
      }
  }

  void
  CommandLine::take_words(std::vector<std::string> words)
  {
    if (!words.empty() && is_among(words[0], commands))
      {
        command = words[0];
        words.erase(words.begin());
      }
    else if (std::error_code error; !words.empty() && words[0].find('.') == std::string::npos &&
                                    !std::filesystem::exists(words[0], error))
      refuse("command line",
             "there is no command or file {}. {}",
             quote(words[0]),
             hint(words[0], commands));
    if (words.size() > 1 || (words.empty() && command != "parameters"))
      refuse("command line",
             "name one .prm file, as in 'saiga {} CASE.prm'. See saiga --help.",
             command);
    if (resume && command != "run")
      refuse("--resume", "only 'run' can be resumed.");
    if (!format.empty() && command != "parameters")
      refuse("--format", "only 'parameters' has a choice of formats.");
    format    = format.empty() ? "prm" : format;
    case_file = words.empty() ? "" : words[0];
  }
} // namespace saiga
