/// @file
/// Files for ParaView.

#pragma once

#include <saiga/base/vec3.h>

#include <nlohmann/json.hpp>

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

/// Files for ParaView, in VTK's XML formats: a Grid is one picture, and a Series is a run of them.
///
/// deal.II's `DataOutBase` writes the .pvd and .pvtu records. It cannot write the grids: it holds
/// neither values in double precision, nor cells that share their points.
namespace saiga::vtk
{
  /// The kinds of cells, with VTK's numbers for them.
  enum class Shape : std::uint8_t
  {
    /// One point.
    vertex = 1,
    /// Two ends.
    line = 3,
    /// Four corners, in order around it.
    quad = 9,
    /// Three corners, counter-clockwise as seen from the fourth.
    tetrahedron = 10,
    /// Four corners, counter-clockwise as seen from the other four, then those in the same order.
    hexahedron = 12,
    /// Four corners, counter-clockwise as seen from the fifth, which is the tip.
    pyramid = 14
  };

  /// An unstructured grid: points that carry named numbers, and cells between those points.
  ///
  /// @code
  /// vtk::Grid grid({"power"});
  /// grid.add_cell(vtk::Shape::line, {grid.add_point(from, {200}), grid.add_point(to, {200})});
  /// write_file("track.vtu", grid.as_vtu());
  /// @endcode
  class Grid
  {
  public:
    /// An empty grid, whose points will have one value for each of the @p names. The first
    /// @p n_precise values are kept in double precision, as late times need. The others, and the
    /// positions, are kept in single precision. So are the cells' values, one for each of the
    /// @p cell_names. A Series and index_of() list only those of the points.
    explicit Grid(std::vector<std::string> names      = {},
                  const std::size_t        n_precise  = 0,
                  std::vector<std::string> cell_names = {})
      : names(std::move(names))
      , cell_names(std::move(cell_names))
      , n_precise(n_precise)
    {}

    /// Adds a point at a @p position in m, and returns its number, which counts from 0. Throws
    /// `std::invalid_argument` unless there is one of the @p values for each name.
    int
    add_point(const Vec3 &position, std::initializer_list<double> values);

    /// Adds a cell. Its @p corners are numbers from add_point(), in the order that its @p shape
    /// asks for. A viewer takes cells as joined only where they use the same numbers. Throws
    /// `std::invalid_argument` unless there is one of the @p values for each name of the cells'.
    void
    add_cell(Shape                        shape,
             std::initializer_list<int>   corners,
             std::initializer_list<float> values = {});

    /// The number of points so far, which is also the number that the next one gets.
    int
    n_points() const
    {
      return int(positions.size() / 3);
    }

    /// The content of a compressed .vtu file that holds this grid. Equal grids give equal text.
    std::string
    as_vtu() const;

    /// The content of a .pvtu file that shows several .vtu files as one grid. @p pieces are their
    /// paths, relative to the .pvtu file. Each must have this grid's names and precisions.
    std::string
    index_of(const std::vector<std::string> &pieces) const;

  private:
    std::vector<std::string>  names, cell_names;
    std::size_t               n_precise;
    std::vector<double>       precise_numbers;
    std::vector<float>        positions, numbers, cell_numbers;
    std::vector<std::int32_t> connectivity, ends;
    std::vector<Shape>        shapes;
  };

  /// Grids at a run of times, which ParaView opens as the one file NAME.pvd. The folder NAME holds
  /// `frame_NNNNNN.pvtu` for each time, and `frame_NNNNNN.RANK.vtu` for each rank's piece of it.
  /// The series is whole after each frame, so it can be opened while a run goes on.
  class Series
  {
  public:
    /// Starts the series @p name in a @p directory. @p saved is null for a new series, or what
    /// save() returned, to go on from there. All other frames in its folder are removed. All ranks
    /// must call this, before add().
    void
    open(const std::filesystem::path &directory,
         const std::string           &name,
         const nlohmann::json        &saved);

    /// Writes the frame of a @p time in s, which is listed with 12 digits. All ranks must call
    /// this, each with its own @p piece, which may be empty. If one cannot write, all throw.
    void
    add(double time, const Grid &piece);

    /// What a checkpoint must hold for open() to go on after the frames so far.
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
