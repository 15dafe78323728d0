#pragma once

#include <saiga/base/vec3.h>

#include <nlohmann/json.hpp>

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

/// VTK's XML formats. deal.II's DataOut samples each cell evenly, which cannot show a hot spot that
/// is far smaller than a cell.
namespace saiga::vtk
{
  enum class Shape : std::uint8_t
  {
    vertex     = 1,
    line       = 3,
    quad       = 9,
    hexahedron = 12
  };

  /// An unstructured grid with numbers at its points.
  class Grid
  {
  public:
    /// The first @p n_precise values of a point are written in double precision.
    explicit Grid(std::vector<std::string> names = {}, const std::size_t n_precise = 0)
      : names(std::move(names))
      , n_precise(n_precise)
    {}

    /// Takes one value for each name, and returns the point's number.
    int
    add_point(const Vec3 &position, std::initializer_list<double> values);
    void
    add_cell(Shape shape, std::initializer_list<int> corners);
    void
    append(const Grid &other);

    int
    n_points() const
    {
      return int(positions.size() / 3);
    }

    /// The content of a .vtu file.
    std::string
    as_vtu() const;

    /// The content of a .pvtu file that joins the files of grids like this one.
    std::string
    index_of(const std::vector<std::string> &pieces) const;

  private:
    std::string
    attributes_of(std::size_t column) const;

    std::vector<std::string>  names;
    std::size_t               n_precise;
    std::vector<double>       precise_numbers;
    std::vector<float>        positions, numbers;
    std::vector<std::int32_t> connectivity, ends;
    std::vector<Shape>        shapes;
  };

  /// NAME.pvd, with its frames in the folder NAME. It is whole after each frame. All calls are
  /// collective.
  class Series
  {
  public:
    /// Removes the frames of earlier runs, except for those that were @p saved.
    void
    open(const std::filesystem::path &directory,
         const std::string           &name,
         const nlohmann::json        &saved);

    /// Each rank brings its own piece.
    void
    add(double time, const Grid &piece);

    nlohmann::json
    save() const
    {
      return times;
    }

  private:
    void
    write_index() const;

    std::filesystem::path directory;
    std::string           name;
    std::vector<double>   times;
  };
} // namespace saiga::vtk
