#include <saiga/scan/model.h>
#include <saiga/scan/scan_table.h>

namespace saiga
{
  namespace
  {
    class ScanFile : public ScanModel
    {
    public:
      static void declare_parameters(Parameters &parameters)
      {
        parameters.declare_file("Scan/File/Name", "The file with the path.");
        parameters.declare_choice("Scan/File/Format", "automatic", {"automatic", "table"}, "The format of the file.");
        parameters.declare_numbers("Scan/File/Shift", "0, 0, 0", "m", {-100, 100}, "Added to x, y and z of the path, to place it on the part.");
      }

      explicit ScanFile(const Parameters &parameters) : name(parameters.existing_file("Scan/File/Name")), format(parameters.text("Scan/File/Format")), shift(parameters.numbers("Scan/File/Shift", 3)) {}

      ScanPath make_path(const Part & /*part*/, const Laser & /*laser*/) const override
      {
        TextFile file(name);
        std::vector<TimedRows> beams = read_scan_table(file);
        for (TimedRows &beam : beams)
          for (TimedRow &row : beam.rows)
            row.position += {shift[0], shift[1], shift[2]};
        return path_from_rows(beams);
      }

    private:
      std::string name, format;
      std::vector<double> shift;
    };

    const bool registered = Registry<ScanModel>::add<ScanFile>("file");
  }
}
