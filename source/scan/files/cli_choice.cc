#include "cli_choice.h"

#include <saiga/base/text/units.h>

#include <boost/range/algorithm_ext/erase.hpp>

#include <algorithm>

namespace saiga
{
  namespace
  {

    void
    choose_layers(std::vector<CliJob> &jobs, const Parameters &parameters)
    {
      const int count = int(jobs[0].layers.size());
      int       top   = count;
      // A whole build keeps its empty top layers, which take their recoat time.
      while (parameters.integer("Scan/File/First layer") < 0 && top > 0 &&
             std::all_of(jobs.begin(), jobs.end(), [&](const CliJob &job) {
               return job.layers[top - 1].strokes.empty();
             }))
        --top;
      const auto layer_number = [&](const std::string &path, const int least) {
        // Where nothing lies from the first layer up, the scan will say so.
        const int given  = parameters.integer(path),
                  number = given < 0 ? (top < least ? count : top) + 1 + given : given;
        if (number < least || number > count)
          refuse(parameters.place(path),
                 "there is no layer {} to scan. Choose one from {} to {}.",
                 given,
                 least,
                 count);
        return number;
      };
      const int first = layer_number("Scan/File/First layer", 1),
                last  = layer_number("Scan/File/Last layer", first);
      for (CliJob &job : jobs)
        {
          job.layers.resize(last);
          job.layers.erase(job.layers.begin(), job.layers.begin() + first - 1);
        }
    }

    void
    apply_speed_unit(std::vector<CliJob> &jobs, const Parameters &parameters)
    {
      constexpr double      mm_per_s = 1e-3; // what read_cli() took $$SPEED to be in
      std::optional<double> unit;
      for (CliJob &job : jobs)
        for (CliLayer &layer : job.layers)
          for (CliStroke &stroke : layer.strokes)
            if (stroke.speed)
              {
                if (!unit) // without any $$SPEED it stays unread, and so gets its warning
                  unit = find_unit(units::speed(), parameters.text("Scan/File/Speed unit"))
                           .value_or(mm_per_s);
                *stroke.speed *= *unit / mm_per_s;
              }
    }
  } // namespace

  bool
  is_chosen(const CliStroke &stroke, const std::string &choice)
  {
    return !stroke.points.empty() &&
           (choice == "all" || (stroke.kind == CliStroke::Kind::hatches) == (choice == "hatches"));
  }

  void
  apply_cli_choices(std::vector<CliJob> &jobs, const Parameters &parameters)
  {
    const std::string kept = parameters.text("Scan/File/Strokes");
    for (CliJob &job : jobs)
      for (CliLayer &layer : job.layers)
        boost::remove_erase_if(layer.strokes,
                               [&](const CliStroke &stroke) { return !is_chosen(stroke, kept); });
    align_cli_layers(jobs);
    choose_layers(jobs, parameters);
    apply_speed_unit(jobs, parameters);
  }
} // namespace saiga
