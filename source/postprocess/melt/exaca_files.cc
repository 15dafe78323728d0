#include "exaca_files.h"

#include <saiga/base/json.h>
#include <saiga/base/output_file.h>
#include <saiga/base/text/strings.h>

#include <fmt/compile.h>

#include <fstream>
#include <map>
#include <utility>

namespace saiga
{
  namespace
  {
    /// The rows of one layer. A build has too many layers to keep their files open.
    struct LayerFile
    {
      std::filesystem::path name;
      double                origin;
      std::string           pending;
      std::size_t           size = 0;

      void
      write_pending()
      {
        if (pending.empty())
          return;
        GrowingFile file(name, size);
        file.append(std::exchange(pending, {}));
        file.flush();
        size = file.size();
      }
    };

    /// An event belongs to the layer that was on top when it began.
    std::map<int, LayerFile>
    write_layer_files(const Process               &process,
                      const std::filesystem::path &table,
                      const std::filesystem::path &folder)
    {
      // Rows are written after so many, which bounds the memory for a large table.
      constexpr std::size_t most_pending = 500'000;

      const std::vector<Layer> &layers = process.path.layers;
      std::ifstream             input(table);
      std::string               header;
      if (!std::getline(input, header))
        throw std::runtime_error("cannot read " + table.string());

      std::map<int, LayerFile> files;
      std::size_t              n_rows = 0;
      for (std::string line; std::getline(input, line);)
        {
          // Its text is kept but for the two times.
          const std::vector<std::string_view> cells = split(line, ',');
          if (cells.size() != 6)
            throw std::runtime_error("solidification.csv was changed during the run.");
          const double melted     = to_number(cells[3]).value_or(0),
                       solidified = to_number(cells[4]).value_or(0);
          const int number        = std::max(process.layer_at(melted + 1 / parts_per_unit), 0);
          if (files.count(number) == 0)
            files[number] = {folder / fmt::format("layer_{:06}.csv", number + 1),
                             std::min(process.next_lit(layers[number].start), melted),
                             header + "\n"};
          LayerFile &file  = files[number];
          const auto since = [&](const double time) {
            return tidy(std::max(time - file.origin, 0.));
          };
          fmt::format_to(std::back_inserter(file.pending),
                         FMT_COMPILE("{},{},{},{},{},{}\n"),
                         cells[0],
                         cells[1],
                         cells[2],
                         since(melted),
                         since(solidified),
                         cells[5]);
          if (++n_rows % most_pending == 0)
            for (auto &entry : files)
              entry.second.write_pending();
        }
      for (auto &entry : files)
        entry.second.write_pending();
      return files;
    }

    /// A scan of no known layers is on bare metal, and has that top itself.
    double
    top_below_first_layer(const Process &process, const Parameters &parameters)
    {
      const std::vector<Layer> &layers = process.path.layers;
      const double              bottom = process.part->bottom();
      if (const std::string start = "Scan/Layers/Start height"; parameters.was_read(start))
        return bottom + parameters.number(start);

      double thickness = layers.size() > 1 ? layers[1].top - layers[0].top : 0;
      if (thickness == 0)
        thickness = parameters.number("Scan/Layers/Thickness");
      // A layer of a CLI file lies on the one before it in that file.
      if (thickness == 0 && parameters.was_read("Scan/File/First layer") &&
          process.part->stack() != nullptr)
        thickness = process.part->stack()->layer_thickness();
      return std::max(layers[0].top - thickness, bottom);
    }
  } // namespace

  void
  write_exaca_files(const Process &process, const Parameters &parameters, const double spacing)
  {
    const std::filesystem::path directory =
                                  std::filesystem::absolute(process.directory).lexically_normal(),
                                table  = directory / "solidification.csv",
                                folder = directory / "exaca";
    std::filesystem::create_directories(folder);

    // One layer whose light starts at once needs no copy.
    std::vector<std::string> names;
    int                      first = 0;
    if (process.n_layers() == 1 && process.next_lit(0) == 0)
      names.push_back(table);
    else
      for (const auto &[number, file] : write_layer_files(process, table, folder))
        {
          first = names.empty() ? number : first;
          names.push_back(file.name);
        }

    // What is there before the first of these layers is ExaCA's baseplate, and the rest is powder.
    const double base =
      first > 0 ? process.path.layers[first - 1].top : top_below_first_layer(process, parameters);

    Json settings{
      {"SimulationType", "FromFile"},
      {"Domain",
       {{"CellSize", tidy(spacing * 1e6)}, {"NumberOfLayers", names.size()}, {"LayerOffset", 0}}},
      {"TemperatureData", {{"TemperatureFiles", names}, {"LayerwiseTempRead", true}}},
      {"Substrate", {{"BaseplateTopZ", tidy(base)}}}};
    // The platform never melts, so ExaCA's domain would end above it.
    if (const double top = process.part->top(); base < process.part->bottom() + spacing)
      settings["Substrate"]["BaseplateBottomZ"] =
        tidy(top - spacing * std::ceil((top - process.part->bottom()) / spacing + 0.5));
    write_file(folder / "settings.json",
               settings.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
  }

} // namespace saiga
