#include <saiga/base/error.h>
#include <saiga/base/text/strings.h>
#include <saiga/geometry/files/spline_files.h>

#include <cctype>

namespace saiga
{
  namespace
  {
    /// The lines of a GeoPDEs file, without comments.
    struct GeopdesLines
    {
      explicit GeopdesLines(TextFile &file)
        : file(file)
      {
        advance();
      }

      bool
      at_name() const
      {
        return !line.empty() && std::isalpha(static_cast<unsigned char>(line[0])) != 0;
      }

      void
      advance()
      {
        for (line = {}; line.empty() && file.next(line);)
          line = trim(line.substr(0, line.find('#')));
      }

      std::vector<double>
      peek(const std::string &what) const
      {
        if (line.empty())
          refuse(file.place(), "the file ends before {}. Is it complete?", what);
        return at_place(file.place() + ": in " + what, [&] { return read_numbers(line); });
      }

      std::vector<double>
      take(const std::string &what, const double count)
      {
        std::vector<double> numbers = peek(what);
        if (double(numbers.size()) != count)
          refuse(file.place(),
                 "{} should be {} numbers, but this line has {}.",
                 what,
                 count,
                 numbers.size());
        advance();
        return numbers;
      }

      std::vector<double>
      take_counts(const std::string &what, const std::size_t count)
      {
        // A larger count comes from a damaged file, and must not be used to allocate memory.
        constexpr double most = 1e6;

        for (const double n : peek(what))
          if (n < 0 || n > most || n != std::floor(n))
            refuse(
              file.place(), "{} must be whole numbers up to a million, but one is {}.", what, n);
        return take(what, double(count));
      }

      TextFile &file;
      /// The current one, which is empty at the end.
      std::string_view line;
    };

    /// Reads one patch. The count of coordinate lines is @p width.
    FileSpline
    read_patch(GeopdesLines     &lines,
               const std::size_t dimension,
               const int         width,
               const std::size_t number)
    {
      // The file's coordinates are divided by their weight, which must not overflow.
      constexpr double least_weight = 1e-30;

      FileSpline spline{{}, {}, fmt::format("{}: patch {}", lines.file.place(), number)};
      if (lines.at_name())
        lines.advance();
      const auto degrees = lines.take_counts("the degrees", dimension),
                 counts  = lines.take_counts("the counts of control points", dimension);
      double count       = 1;
      for (std::size_t d = 0; d < dimension; ++d)
        {
          const std::string place = lines.file.place();
          const auto        knots = lines.take("the knots", counts[d] + degrees[d] + 1);
          spline.knots.push_back(
            at_place(place, [&] { return KnotVector(int(degrees[d]), knots); }));
          count *= counts[d];
        }
      std::vector<std::vector<double>> weighted(width);
      for (int d = 0; d < width; ++d)
        weighted[d] = lines.take(fmt::format("the {} coordinates", "xyz"[d]), count);
      const std::string place = lines.file.place();
      for (const double weight : lines.take("the weights", count))
        {
          if (!(weight > least_weight))
            refuse(place, "a weight is {}, but all must be positive.", weight);
          Vec3 x;
          for (int d = 0; d < width; ++d)
            x[d] = weighted[d][spline.points.size()] / weight;
          spline.points.push_back({x, weight});
        }
      return spline;
    }

    /// Version 2.1 has "ndim rdim [patches [interfaces [subdomains]]]", and version 0.7 has no
    /// rdim. Files name their version in a comment. Failing that, four numbers mean version 0.7.
    bool
    has_rdim(const std::vector<double> &header, const std::string &opening)
    {
      const auto says = [&](const char *words) {
        return opening.find(words) != std::string::npos;
      };
      if (header.size() < 2 || header[1] < header[0] || header[1] > 3)
        return false;
      if (says(" v.2.1") || says(" v2.1"))
        return true;
      if (says(" v.0.") || says(" v0."))
        return false;
      return header.size() != 4 || says("2.1");
    }
  } // namespace

  std::vector<FileSpline>
  read_geopdes(TextFile &file)
  {
    // The comment that names the version opens the file, within this many bytes.
    constexpr std::size_t opening = 200;

    GeopdesLines      lines(file);
    const std::string what = "the header of a GeoPDEs file", header_place = file.place();
    const auto        header = lines.take_counts(what, lines.peek(what).size());

    const bool        is_new    = has_rdim(header, fold(file.text().substr(0, opening)));
    const std::size_t at        = is_new ? 2 : 1,
                      n_patches = header.size() > at ? std::size_t(header[at]) : 1;
    if (header[0] < 1 || header[0] > 3 || n_patches < 1)
      refuse(
        header_place,
        "the header should be 'ndim rdim patches' or 'dim patches', with 1 to 3 dimensions and at least one patch.");

    std::vector<FileSpline> splines;
    while (splines.size() < n_patches)
      splines.push_back(
        read_patch(lines, std::size_t(header[0]), int(header[is_new ? 1 : 0]), splines.size() + 1));
    if (!lines.line.empty() && (!lines.at_name() || starts_with(fold(lines.line), "patch")))
      refuse(file.place(),
             "the header counts {} patches, but more follow here. Correct the count.",
             n_patches);
    return splines;
  }
} // namespace saiga
