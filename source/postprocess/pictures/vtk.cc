#include <saiga/base/output_file.h>
#include <saiga/base/ranks.h>
#include <saiga/base/text/strings.h>
#include <saiga/base/threads.h>
#include <saiga/postprocess/vtk.h>

#include <deal.II/base/data_out_base.h>
#include <deal.II/base/utilities.h>

#include <fmt/format.h>
#include <zlib.h>

#include <sstream>

namespace saiga::vtk
{
  namespace
  {
    /// In bytes. Threads compress and encode a block at a time. Base64 turns three bytes into four
    /// letters, so the texts of blocks with a multiple of three can be joined.
    constexpr std::size_t block = 3 << 16;

    std::string
    base64(const void *const data, const std::size_t size)
    {
      const auto *const        bytes = static_cast<const unsigned char *>(data);
      std::vector<std::string> texts((size + block - 1) / block);
      parallel_for(texts.size(), 1, [&](const std::size_t b) {
        texts[b] = dealii::Utilities::encode_base64(
          {bytes + b * block, bytes + std::min((b + 1) * block, size)});
      });
      return join(texts, "");
    }

    /// The sizes of the blocks, then the blocks, which are compressed one by one.
    template <typename Number>
    std::string
    data_array(const std::string &attributes, const std::vector<Number> &numbers)
    {
      const std::size_t        size = numbers.size() * sizeof(Number);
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

    /// @p text as the value of an XML attribute.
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

    /// deal.II writes names as they are.
    std::vector<std::string>
    all_escaped(std::vector<std::string> names)
    {
      std::transform(names.begin(), names.end(), names.begin(), escaped);
      return names;
    }

    /// A record has the time of day in a comment, whatever the flags say. Without it, equal runs
    /// write equal files.
    std::string
    without_comment(std::string record)
    {
      const std::string_view close = "-->\n";
      if (const std::size_t from = record.find("<!--"), to = record.find(close);
          from < to && to != std::string::npos)
        record.erase(from, to + close.size() - from);
      return record;
    }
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

  std::string
  Grid::as_vtu() const
  {
    std::string text = fmt::format(
      "<?xml version=\"1.0\"?>\n"
      "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"{}\" header_type=\"UInt64\" "
      "compressor=\"vtkZLibDataCompressor\">\n<UnstructuredGrid>\n"
      "<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n<PointData>\n",
      __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian",
      positions.size() / 3,
      shapes.size());
    const std::size_t n_others = names.size() - n_precise;
    for (std::size_t c = 0; c < names.size(); ++c)
      {
        const std::string attributes =
          fmt::format(R"(type="Float{}" Name="{}")", c < n_precise ? 64 : 32, escaped(names[c]));
        text += c < n_precise ? data_array(attributes, column_of(precise_numbers, c, n_precise)) :
                                data_array(attributes, column_of(numbers, c - n_precise, n_others));
      }
    text += "</PointData>\n<CellData>\n";
    for (std::size_t c = 0; c < cell_names.size(); ++c)
      text += data_array(fmt::format(R"(type="Float32" Name="{}")", escaped(cell_names[c])),
                         column_of(cell_numbers, c, cell_names.size()));
    text += "</CellData>\n<Points>\n";
    text += data_array(R"(type="Float32" NumberOfComponents="3")", positions);
    text += "</Points>\n<Cells>\n";
    text += data_array(R"(type="Int32" Name="connectivity")", connectivity);
    text += data_array(R"(type="Int32" Name="offsets")", ends);
    text += data_array(R"(type="UInt8" Name="types")", shapes);
    text += "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
    return text;
  }

  std::string
  Grid::index_of(const std::vector<std::string> &pieces) const
  {
    std::ostringstream out;
    dealii::DataOutBase::write_pvtu_record(out, all_escaped(pieces), all_escaped(names), {}, {});
    std::string record = without_comment(out.str());

    // deal.II declares all arrays as single precision, in the order of their names.
    for (std::size_t column = 0; column < n_precise; ++column)
      {
        const std::string_view single = "type=\"Float32\"";
        record.replace(record.find(single), single.size(), "type=\"Float64\"");
      }
    return record;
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
    std::vector<std::pair<double, std::string>> frames;
    frames.reserve(times.size());
    for (const double time : times)
      frames.emplace_back(time, fmt::format("{}/frame_{:06}.pvtu", escaped(name), frames.size()));
    std::ostringstream out;
    dealii::DataOutBase::write_pvd_record(out, frames);
    write_file(directory / (name + ".pvd"), without_comment(out.str()));
  }
} // namespace saiga::vtk
