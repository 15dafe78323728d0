#include <saiga/base/output_file.h>
#include <saiga/base/ranks.h>
#include <saiga/base/text/strings.h>
#include <saiga/postprocess/vtk.h>

#include <fmt/format.h>

namespace saiga::vtk
{
  int
  Grid::add_point(const Vec3 &position, const std::initializer_list<double> values)
  {
    if (values.size() != names.size())
      throw std::invalid_argument("a point of a grid needs one value for each name.");
    positions.insert(positions.end(), {float(position.x), float(position.y), float(position.z)});
    precise_numbers.insert(precise_numbers.end(), values.begin(), values.begin() + n_precise);
    for (const double *value = values.begin() + n_precise; value != values.end(); ++value)
      numbers.push_back(std::abs(*value) < 1e-30 ? 0 : float(*value)); // no denormal numbers
    return n_points() - 1;
  }

  void
  Grid::add_cell(const Shape                        shape,
                 const std::initializer_list<int>   corners,
                 const std::initializer_list<float> values)
  {
    if (values.size() != cell_names.size())
      throw std::invalid_argument("a cell of a grid needs one value for each name.");
    cell_numbers.insert(cell_numbers.end(), values);
    connectivity.insert(connectivity.end(), corners);
    ends.push_back(int(connectivity.size()));
    shapes.push_back(shape);
  }

  void
  Series::open(const std::filesystem::path &directory,
               const std::string           &name,
               const nlohmann::json        &saved)
  {
    this->directory = directory;
    this->name      = name;
    times           = saved.is_null() ? std::vector<double>() : saved.get<std::vector<double>>();
    ranks::on_first([&] {
      write_index();
      std::filesystem::create_directories(directory / name);
      for (const auto &entry : std::filesystem::directory_iterator(directory / name))
        if (const std::string file = entry.path().filename();
            starts_with(file, "frame_") &&
            to_number(file.substr(6, 6)).value_or(-1) >= double(times.size()))
          std::filesystem::remove(entry.path());
    });
  }

  void
  Series::add(const double time, const Grid &piece)
  {
    std::vector<std::string> pieces(ranks::count());
    for (std::size_t rank = 0; rank < pieces.size(); ++rank)
      pieces[rank] = fmt::format("frame_{:06}.{}.vtu", times.size(), rank);
    ranks::fail_together(
      [&] { write_file(directory / name / pieces[ranks::mine()], piece.as_vtu()); });
    times.push_back(time);
    ranks::on_first([&] {
      write_file(directory / name / fmt::format("frame_{:06}.pvtu", times.size() - 1),
                 piece.index_of(pieces));
      write_index();
    });
  }

} // namespace saiga::vtk
