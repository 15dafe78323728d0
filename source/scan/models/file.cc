#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/units.h>
#include <saiga/scan/files/cli_scan.h>
#include <saiga/scan/files/foreign_formats.h>
#include <saiga/scan/files/scan_table.h>
#include <saiga/scan/model.h>
#include <saiga/scan/path_checks.h>

#include "scan/files/cli_choice.h"
#include "scan/files/plausibility.h"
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
        std::vector<TimedRows> beams = read_all(scan_file_names(parameters), laser);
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
      read_all(const std::vector<std::string> &names, const Laser &laser) const
      {
        const std::string                   format = parameters.text("Scan/File/Format");
        std::vector<std::vector<TimedRows>> files(names.size());
        std::vector<CliJob>                 jobs;
        std::vector<std::size_t>            job_files;
        for (std::size_t f = 0; f < names.size(); ++f)
          {
            // Only a format that needs it reads it, so that the others get their warning.
            const auto power = [&] {
              return base_power(parameters, laser, f);
            };
            if (std::string bytes = read_bytes(names[f]); is_cli(parameters, bytes))
              {
                jobs.push_back({read_cli(std::move(bytes), names[f]),
                                {power(),
                                 laser.speed,
                                 parameters.number("Scan/Jumps/Speed"),
                                 parameters.number("Scan/Jumps/Delay"),
                                 parameters.number("Scan/Layers/Recoat time"),
                                 parameters.number("Scan/File/Exposure time")},
                                names[f]});
                job_files.push_back(f);
              }
            else
              files[f] = read_text(TextFile(names[f], std::move(bytes)), format, power);
          }
        if (!jobs.empty())
          {
            apply_cli_choices(jobs, parameters);
            std::vector<TimedRows> scanned = scan_cli_jobs(jobs);
            warn_of_implausible_rows(
              scanned,
              {"Check $$POWER, which is in W, or Laser/Power.",
               "Check $$SPEED, which is in mm/s unless Scan/File/Speed unit is set, or Laser/Speed."});
            for (std::size_t j = 0; j < jobs.size(); ++j)
              files[job_files[j]].push_back(std::move(scanned[j]));
          }

        std::vector<TimedRows> beams;
        for (std::vector<TimedRows> &file : files)
          std::move(file.begin(), file.end(), std::back_inserter(beams));
        return beams;
      }

      std::vector<TimedRows>
      read_text(TextFile file, const std::string &given, const std::function<double()> &power) const
      {
        const std::string      format = given == "automatic" ? detect_scan_format(file) : given;
        ValueOrigins           origins{"Check the unit in the header.",
                             "Check the units of the times and lengths."};
        std::vector<TimedRows> beams;
        if (format == "table")
          beams = read_scan_table(file);
        else
          {
            origins.power_advice =
              "The file's powers are taken as W, not as factors. Check Scan/File/Format.";
            ForeignSettings settings{
              [&] { return origins.factor_base.emplace(power()); },
              find_unit(units::length(), parameters.text("Scan/File/Length unit"))};
            settings.is_detected = given == "automatic";
            if (format == "adamantine event series")
              beams.push_back(read_event_series(file, settings));
            else
              {
                const ModeFormat kind = format == "3dthesis"     ? ModeFormat::thesis :
                                        format == "additivefoam" ? ModeFormat::additive_foam :
                                                                   ModeFormat::adamantine;
                origins.speed_advice =
                  "Check the unit of the speeds, and set Scan/File/Speed unit.";
                origins.has_dark_speeds = true;
                settings.speed_unit =
                  find_unit(units::speed(), parameters.text("Scan/File/Speed unit"));
                settings.checks_count =
                  kind != ModeFormat::adamantine || parameters.flag("Scan/File/Check row count");
                beams.push_back(read_mode_table(file, kind, settings));
              }
          }
        warn_of_implausible_rows(beams, origins);
        return beams;
      }

      const Parameters &parameters;
    };

    const bool registered = Registry<ScanModel>::add<ScanFile>("file");
  } // namespace
} // namespace saiga
