#include <saiga/base/logging.h>
#include <saiga/base/text/units.h>
#include <saiga/scan/files/cli_scan.h>
#include <saiga/scan/files/foreign_formats.h>
#include <saiga/scan/files/scan_table.h>
#include <saiga/scan/model.h>

#include "scan/files/scan_files.h"

namespace saiga
{
  namespace
  {
    class ScanFile : public ScanModel
    {
    public:
      static void
      declare_parameters(Parameters &parameters)
      {
        parameters.declare_file("Scan/File/Name", "The file with the path.");
        parameters.declare({"Scan/File/More names",
                            Parameters::Kind::files,
                            "",
                            "",
                            "The files of further lasers, with commas between them."});
        parameters.declare_choice(
          "Scan/File/Format",
          "automatic",
          {"automatic",
           "table",
           "3dthesis",
           "additivefoam",
           "adamantine segment",
           "adamantine event series",
           "cli"},
          "The format of the files. It is found from the content where that is unambiguous.");
        declare_unit(
          parameters,
          "Scan/File/Length unit",
          units::length(),
          "The unit of x, y and z in a 3DThesis, AdditiveFOAM or adamantine file. By default it is the header's, or else the format's.");
        declare_unit(
          parameters,
          "Scan/File/Speed unit",
          units::speed(),
          "The unit of the speeds in such a file, or of $$SPEED in a CLI file. By default it is the header's, or else m/s, and mm/s for CLI.");
        parameters.declare_numbers("Scan/File/Shift",
                                   "0, 0, 0",
                                   "m",
                                   {-100, 100},
                                   "Added to x, y and z of the path, to place it on the part.");
        parameters.declare_numbers("Scan/File/Powers",
                                   "",
                                   "W",
                                   {0, 1e6},
                                   "One power for each file, in place of Laser/Power.");
        parameters.declare_flag(
          "Scan/File/Check row count",
          true,
          "Whether to refuse an adamantine file whose header miscounts its rows. Otherwise all rows are scanned.");
        parameters.declare_integer(
          "Scan/File/First layer",
          1,
          {-1e5, 1e5},
          "The first layer of a CLI file to scan, from 1. The top one that has something to scan is -1.");
        parameters.declare_integer(
          "Scan/File/Last layer", -1, {-1e5, 1e5}, "The last layer of a CLI file to scan.");
        parameters.declare_choice("Scan/File/Strokes",
                                  "all",
                                  {"all", "hatches", "polylines"},
                                  "What to scan of a CLI file.");
        parameters.declare_number(
          "Scan/File/Exposure time",
          0,
          "s",
          {0, 10},
          "How long the beam is lit on each hatch or polyline of no length in a CLI file.");
      }

      explicit ScanFile(const Parameters &parameters)
        : parameters(parameters)
      {}

      ScanPath
      make_path(const Part &part, const Laser &laser) const override
      {
        std::vector<TimedRows> beams = read_all(laser);
        if (beams.size() > most_lasers)
          refuse(parameters.place("Scan/File/More names"),
                 "there are {} lasers, and the limit is {}.",
                 beams.size(),
                 most_lasers);

        const std::vector<double> shift = parameters.numbers("Scan/File/Shift", 3);
        if (shift[2] != 0 && !beams[0].has_z)
          refuse(
            parameters.place("Scan/File/Shift"),
            "the table has no column z_m, so its path is on the top of the part. Set the shift in z to 0.");
        for (TimedRows &beam : beams)
          for (TimedRow &row : beam.rows)
            row.position += {shift[0], shift[1], shift[2]};
        drop_parking(beams, part.top() + height_slack * part.bounding_box().diameter());
        ScanPath path = path_from_rows(beams);
        if (std::all_of(path.beams.begin(), path.beams.end(), [](const Beam &beam) {
              return beam.moves.empty();
            }))
          logging::warn(beams[0].origin + ": the laser is never lit, so nothing is heated.");
        return path;
      }

    private:
      static void
      declare_unit(Parameters        &parameters,
                   const std::string &path,
                   const Units       &units,
                   const std::string &meaning)
      {
        std::vector<std::string> choices = symbols_of(units);
        choices.insert(choices.begin(), "automatic");
        parameters.declare_choice(path, "automatic", choices, meaning);
      }

      /// The lasers of all files, in the order of the files.
      std::vector<TimedRows>
      read_all(const Laser &laser) const
      {
        const std::vector<std::string>      names = scan_file_names(parameters);
        std::vector<std::vector<TimedRows>> files(names.size());
        std::vector<CliJob>                 jobs;
        for (std::size_t f = 0; f < names.size(); ++f)
          {
            // Only a format that needs it reads it, so that the others get their warning.
            const auto power = [&] {
              return base_power(parameters, laser, f);
            };
            if (std::string bytes = read_bytes(names[f]); is_cli(parameters, bytes))
              jobs.push_back(
                {names[f], read_cli(std::move(bytes), names[f]), power(), laser.speed});
            else
              {
                TextFile file(names[f], std::move(bytes));
                files[f] = read_scan_text(file, parameters, power);
              }
          }
        std::vector<TimedRows> beams, scanned;
        if (!jobs.empty())
          scanned = scan_cli_jobs(std::move(jobs), parameters);
        auto job = scanned.begin();
        for (std::vector<TimedRows> &file : files)
          if (file.empty())
            beams.push_back(std::move(*job++));
          else
            std::move(file.begin(), file.end(), std::back_inserter(beams));
        return beams;
      }

      const Parameters &parameters;
    };

    const bool registered = Registry<ScanModel>::add<ScanFile>("file");
  } // namespace
} // namespace saiga
