// The text of VTK's files.

#include <saiga/base/output_file.h>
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
