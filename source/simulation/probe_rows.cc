#include "probe_rows.h"

#include <saiga/base/text/strings.h>

#include <fstream>

#include "postprocess/probe_times.h"

namespace saiga
{
  namespace
  {
    /// The table gives times with twelve digits.
    bool
    is_before(const double a, const double b)
    {
      return a < b - 1e-10 * b;
    }

    /// Those before the @p end, each once.
    std::vector<double>
    distinct(std::vector<double> times, const double end)
    {
      const auto same = [](const double a, const double b) {
        return !is_before(a, b);
      };
      times.erase(std::unique(times.begin(), times.end(), same), times.end());
      times.erase(std::lower_bound(times.begin(), times.end(), end, is_before), times.end());
      return times;
    }

    /// The times in the first @p size bytes of a probes.csv.
    std::vector<double>
    written_times(const std::filesystem::path &name, const std::size_t size)
    {
      std::ifstream       file(name);
      std::vector<double> times;
      std::size_t         read = 0;
      for (std::string line; std::getline(file, line) && (read += line.size() + 1) <= size;)
        if (const auto time = to_number(std::string_view(line).substr(0, line.find(','))))
          if (times.empty() || *time != times.back())
            times.push_back(*time);
      return times;
    }
  } // namespace

  void
  require_same_probe_times(const Case &setup, const Json &state, const double time)
  {
    const std::string path = "Output/Probe times";
    if (setup.parameters.points("Output/Probes").empty())
      return;
    bool is_same = state.at("parameters").contains("Output/Probe interval");
    if (!setup.parameters.text(path).empty())
      {
        const std::filesystem::path name = setup.directory / "probes.csv";
        const std::size_t           size = state.at("postprocessors").at("probes").at("size");
        // A table that has lost rows is refused when it is opened.
        if (!std::filesystem::exists(name) || std::filesystem::file_size(name) < size)
          return;
        const std::vector<double> now  = distinct(read_probe_times(
                                                   setup.parameters.existing_file(path), infinity),
                                                 time),
                                  then = distinct(written_times(name, size), time);
        is_same                        = std::equal(
          now.begin(), now.end(), then.begin(), then.end(), [](const double a, const double b) {
            return !is_before(a, b) && !is_before(b, a);
          });
      }
    if (!is_same)
      refuse(
        setup.parameters.place(path),
        "the probes' times before the checkpoint at {:g} s have changed. Put them back, or start again with --overwrite in place of --resume.",
        time);
  }
} // namespace saiga
