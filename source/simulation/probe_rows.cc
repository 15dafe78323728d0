#include "probe_rows.h"

#include <boost/range/algorithm/equal.hpp>

#include <charconv>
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

    bool
    is_same_time(const double a, const double b)
    {
      return !is_before(a, b) && !is_before(b, a);
    }

    /// Those before the @p end, each once.
    std::vector<double>
    distinct(std::vector<double> times, const double end)
    {
      times.erase(std::unique(times.begin(), times.end(), is_same_time), times.end());
      times.erase(std::lower_bound(times.begin(), times.end(), end, is_before), times.end());
      return times;
    }
  } // namespace

  void
  read_probe_rows(const Case                                             &setup,
                  const double                                            size,
                  const std::function<void(double, std::size_t, double)> &visit)
  {
    constexpr std::size_t time = 0, probe = 1, temperature = 5;
    std::ifstream         file(setup.directory / "probes.csv");
    std::string           line;
    std::getline(file, line);
    for (std::size_t read = line.size() + 1;
         std::getline(file, line) && double(read += line.size() + 1) <= size;)
      {
        std::array<double, temperature + 1> row{};
        const char *next = line.data(), *const end = line.data() + line.size();
        for (double &number : row)
          next = std::min(std::from_chars(next, end, number).ptr + 1, end);
        visit(row[time], std::size_t(row[probe]), row[temperature]);
      }
  }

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
        std::vector<double> written;
        read_probe_rows(setup, double(size), [&](const double row_time, std::size_t, double) {
          if (written.empty() || row_time != written.back())
            written.push_back(row_time);
        });
        const auto asked = read_probe_times(setup.parameters.existing_file(path), infinity);
        is_same = boost::equal(distinct(asked, time), distinct(written, time), is_same_time);
      }
    if (!is_same)
      refuse(
        setup.parameters.place(path),
        "the probes' times before the checkpoint at {:g} s have changed. Put them back, or start again with --overwrite in place of --resume.",
        time);
  }
} // namespace saiga
