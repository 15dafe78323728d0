#include <saiga/base/output_file.h>
#include <saiga/base/ranks.h>
#include <saiga/base/strings.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/vtk.h>

#include <boost/beast/core/detail/base64.hpp>
#include <fmt/format.h>
#include <zlib.h>

#include <cstdint>

namespace saiga::vtk
{
  namespace
  {
    std::string
    base64(const void *bytes, const std::size_t size)
    {
      namespace codec = boost::beast::detail::base64;
      std::string text(codec::encoded_size(size), '=');
      codec::encode(text.data(), bytes, size);
      return text;
    }

    /// As the value of an attribute.
    std::string
    escaped(const std::string &text)
    {
      std::string result;
      for (const char c : text)
        result += std::string_view("&<>\"").find(c) == std::string_view::npos ?
                    std::string(1, c) :
                    fmt::format("&#{};", int(c));
      return result;
    }

    /// The sizes of the blocks, then the blocks, which are compressed one by one.
    template <typename Number>
    std::string
    data_array(const std::string &attributes, const std::vector<Number> &numbers)
    {
      constexpr std::size_t    block = 1 << 18;
      const std::size_t        size  = numbers.size() * sizeof(Number);
      std::vector<std::string> blocks((size + block - 1) / block);
      parallel_for(blocks.size(), 1, [&](const std::size_t b) {
        uLongf length = compressBound(block);
        blocks[b].resize(length);
        if (compress2(reinterpret_cast<Bytef *>(blocks[b].data()),
                      &length,
                      reinterpret_cast<const Bytef *>(numbers.data()) + b * block,
                      std::min(block, size - b * block),
                      Z_BEST_SPEED) != Z_OK)
          throw std::bad_alloc();
        blocks[b].resize(length);
      });
      std::vector<std::uint64_t> header{blocks.size(), block, size % block};
      for (const std::string &packed : blocks)
        header.push_back(packed.size());
      const std::string all = join(blocks, "");
      return fmt::format("<DataArray {} format=\"binary\">{}{}</DataArray>\n",
                         attributes,
                         base64(header.data(), 8 * header.size()),
                         base64(all.data(), all.size()));
    }

    template <typename Number>
    std::vector<Number>
    column_of(const std::vector<Number> &rows, const std::size_t column, const std::size_t width)
    {
      std::vector<Number> numbers(rows.size() / width);
      for (std::size_t i = 0; i < numbers.size(); ++i)
        numbers[i] = rows[i * width + column];
      return numbers;
    }

    std::string
    document(const std::string &type, const std::string &content)
    {
      return fmt::format(
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"{0}\" version=\"1.0\" byte_order=\"{1}\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n<{0}>\n{2}</{0}>\n</VTKFile>\n",
        type,
        __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian",
        content);
    }

    const std::string point_attributes = R"(type="Float32" NumberOfComponents="3")";
  } // namespace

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
  Grid::add_cell(const Shape shape, const std::initializer_list<int> corners)
  {
    connectivity.insert(connectivity.end(), corners);
    ends.push_back(int(connectivity.size()));
    shapes.push_back(shape);
  }

  void
  Grid::append(const Grid &other)
  {
    for (const int end : other.ends)
      ends.push_back(int(connectivity.size()) + end);
    for (const int corner : other.connectivity)
      connectivity.push_back(n_points() + corner);
    positions.insert(positions.end(), other.positions.begin(), other.positions.end());
    numbers.insert(numbers.end(), other.numbers.begin(), other.numbers.end());
    precise_numbers.insert(
      precise_numbers.end(), other.precise_numbers.begin(), other.precise_numbers.end());
    shapes.insert(shapes.end(), other.shapes.begin(), other.shapes.end());
  }

  std::string
  Grid::attributes_of(const std::size_t column) const
  {
    return fmt::format(
      R"(type="Float{}" Name="{}")", column < n_precise ? 64 : 32, escaped(names[column]));
  }

  std::string
  Grid::as_vtu() const
  {
    std::string piece =
      fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<PointData>\n",
                  n_points(),
                  shapes.size());
    for (std::size_t c = 0; c < names.size(); ++c)
      piece +=
        c < n_precise ?
          data_array(attributes_of(c), column_of(precise_numbers, c, n_precise)) :
          data_array(attributes_of(c), column_of(numbers, c - n_precise, names.size() - n_precise));
    piece +=
      "</PointData>\n<Points>\n" + data_array(point_attributes, positions) + "</Points>\n<Cells>\n";
    piece += data_array(R"(type="Int32" Name="connectivity")", connectivity);
    piece += data_array(R"(type="Int32" Name="offsets")", ends);
    piece += data_array(R"(type="UInt8" Name="types")", shapes) + "</Cells>\n</Piece>\n";
    return document("UnstructuredGrid", piece);
  }

  std::string
  Grid::index_of(const std::vector<std::string> &pieces) const
  {
    std::string content = "<PPointData>\n";
    for (std::size_t c = 0; c < names.size(); ++c)
      content += "<PDataArray " + attributes_of(c) + "/>\n";
    content += "</PPointData>\n<PPoints><PDataArray " + point_attributes + "/></PPoints>\n";
    for (const std::string &piece : pieces)
      content += fmt::format("<Piece Source=\"{}\"/>\n", escaped(piece));
    return document("PUnstructuredGrid", content);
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

  void
  Series::write_index() const
  {
    std::string content;
    for (std::size_t frame = 0; frame < times.size(); ++frame)
      content +=
        fmt::format("<DataSet timestep=\"{:.12g}\" part=\"0\" file=\"{}/frame_{:06}.pvtu\"/>\n",
                    times[frame],
                    escaped(name),
                    frame);
    write_file(directory / (name + ".pvd"), document("Collection", content));
  }
} // namespace saiga::vtk
