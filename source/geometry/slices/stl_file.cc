#include <saiga/base/error.h>
#include <saiga/base/text/text_file.h>

#include <cstdint>
#include <tuple>

#include "facets.h"
#include "geometry/files/bytes.h"

namespace saiga
{
  namespace
  {
    constexpr std::size_t header_bytes = 84, facet_bytes = 50;

    std::vector<Triangle>
    read_binary(const std::string &bytes, const std::size_t count, const double unit)
    {
      std::vector<Triangle> facets(count);
      for (std::size_t f = 0; f < count; ++f)
        for (int c = 0; c < 3; ++c)
          for (int d = 0; d < 3; ++d) // after the normal, which is not needed
            facets[f][c][d] =
              unit * number_at<float>(bytes, header_bytes + f * facet_bytes + 12 * (c + 1) + 4 * d);
      return facets;
    }

    /// Reads the corners of an ASCII file. Normals, names, colours and comments are passed over,
    /// but nothing that could be a part of a facet.
    class AsciiStlReader
    {
    public:
      AsciiStlReader(std::string bytes, const std::string &name)
        : text(decode_text(std::move(bytes), name))
        , name(name)
      {
        for (char &c : text)
          c = c == ',' ? '.' : (c >= 'A' && c <= 'Z' ? char(c - 'A' + 'a') : c);
      }

      std::vector<Triangle>
      read(const double unit)
      {
        std::vector<Triangle> facets;
        bool                  is_in_solid = false, is_in_name = false;
        while (next())
          {
            is_in_name = is_in_name && !starts_line;
            if (word == "facet" && (!is_in_name || peek() == "normal"))
              {
                facets.push_back(read_facet(unit));
                is_in_solid = true;
                is_in_name  = false;
              }
            else if (starts_with(word, "endsolid") || (word == "end" && peek() == "solid"))
              std::tie(is_in_solid, is_in_name) = std::pair(false, true);
            else if (word == "solid" && starts_line)
              is_in_solid = is_in_name = true;
            else if (!is_in_name && (word == "vertex" || word == "endloop" || word == "endfacet"))
              refuse(place(), "{} stands outside of a facet. The file is damaged.", quote(word));
          }
        if (is_in_solid)
          refuse(place(), "the file ends before 'endsolid'. Is it cut short?");
        return facets;
      }

    private:
      Triangle
      read_facet(const double unit)
      {
        std::vector<Vec3> corners;
        corners.reserve(3);
        for (need_word(); word != "endfacet" && !(word == "end" && peek() == "facet"); need_word())
          if (word == "vertex")
            corners.push_back(unit * Vec3{coordinate(), coordinate(), coordinate()});
          else if (word == "facet" || word == "endsolid")
            refuse(place(), "the facet before this line has no 'endfacet'. The file is damaged.");
        if (word == "end")
          next();
        if (corners.size() != 3)
          refuse(place(), "the facet has {} corners, and needs 3.", corners.size());
        return {corners[0], corners[1], corners[2]};
      }

      double
      coordinate()
      {
        need_word();
        const std::size_t e        = word.find('e');
        const auto        mantissa = to_number(word.substr(0, e)),
                   exponent = e == std::string_view::npos ? 0. : to_number(word.substr(e + 1));
        if (!mantissa || !exponent)
          refuse(place(), "{} is not a finite number. A vertex needs three.", quote(word));
        // Single precision, as in a binary file. Checkpoints of release 1.0 know their part to the
        // last bit, so the whole number, the fraction and the power are rounded apart as they were.
        const double whole = std::trunc(*mantissa);
        const float  value = float(whole) + float(*mantissa - whole);
        return *exponent == 0 ? value : value * std::pow(10.F, float(*exponent));
      }

      void
      need_word()
      {
        if (!next())
          refuse(place(), "the file ends within a facet. Is it cut short?");
      }

      /// Moves to the next word that is not in a comment.
      bool
      next()
      {
        const auto is_blank = [&] {
          return static_cast<unsigned char>(text[at]) <= ' ';
        };
        for (starts_line = at == 0; at < text.size();)
          if (is_blank())
            starts_line = text[at++] == '\n' || starts_line;
          else if (text[at] == '#' || text[at] == ';' || (text[at] == '/' && text[at + 1] == '/'))
            at = std::min(text.find('\n', at), text.size());
          else
            {
              const std::size_t start = at;
              while (at < text.size() && !is_blank())
                ++at;
              word = std::string_view(text).substr(start, at - start);
              return true;
            }
        return false;
      }

      std::string_view
      peek()
      {
        const auto             before   = std::tuple(at, word, starts_line);
        const std::string_view found    = next() ? word : "";
        std::tie(at, word, starts_line) = before;
        return found;
      }

      std::string
      place() const
      {
        return fmt::format("{}:{}", name, 1 + std::count(text.data(), word.data(), '\n'));
      }

      std::string      text, name;
      std::size_t      at          = 0;
      std::string_view word        = std::string_view(text).substr(0, 0);
      bool             starts_line = true;
    };
  } // namespace

  std::vector<Triangle>
  read_stl(std::string bytes, const std::string &name, const double unit)
  {
    if (bytes.empty())
      refuse(name, "the file is empty. Export the part again.");
    const std::size_t room = (std::max(bytes.size(), header_bytes) - header_bytes) / facet_bytes,
                      claimed =
                        bytes.size() < header_bytes ? 0 : number_at<std::uint32_t>(bytes, 80);
    // The header of a binary file may say anything, even "solid".
    const bool is_text = bytes.size() != header_bytes + facet_bytes * claimed &&
                         (opens_with(bytes, "facet normal") || opens_with(bytes, "outer loop"));
    // A writer that streams its facets may never come back to count them. Then the file ends with
    // a whole facet, but for a line end, and what follows the count is no mere padding.
    const bool is_uncounted =
      claimed < room &&
      bytes.find_first_not_of("\r\n", header_bytes + facet_bytes * room) == std::string::npos &&
      bytes.find_first_not_of('\0', header_bytes + facet_bytes * claimed) != std::string::npos;
    const std::size_t count = is_uncounted ? room : claimed,
                      size  = header_bytes + facet_bytes * count;
    // What cannot be a facet that the count forgot is padding, or a line end.
    const bool is_padded = count > 0 && bytes.size() > size &&
                           (bytes.size() < size + facet_bytes ||
                            bytes.find_first_not_of('\0', size) == std::string::npos);
    if (!is_text && bytes.size() != size && !is_padded)
      refuse(
        name,
        "this is no CLI, 3MF or STEP file, and no whole STL file: as a binary one it claims {} triangles, but has room for {}.",
        count,
        room);
    std::vector<Triangle> facets =
      is_text ? AsciiStlReader(std::move(bytes), name).read(unit) : read_binary(bytes, count, unit);
    for (std::size_t f = 0; f < facets.size(); ++f)
      for (const Vec3 &corner : facets[f])
        if (!std::isfinite(norm(corner)))
          refuse(name, "triangle {} has a corner that is not finite.", f + 1);
    return facets;
  }
} // namespace saiga
