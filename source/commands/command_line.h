#pragma once

#include <string>
#include <vector>

namespace saiga
{
  struct CommandLine
  {
    /// Throws an InputError.
    CommandLine(int argc, char **argv);

    static const char *const usage;

    /// run, check, study, parameters, help or version.
    std::string              command = "run";
    std::string              case_file, output, format;
    std::vector<std::string> settings;
    int                      threads = 0;
    bool                     resume = false, quiet = false;

  private:
    void
    take_option(const std::string &name, const std::string &value);
    void
    take_words(std::vector<std::string> words);
  };
} // namespace saiga
