#include <saiga/base/error.h>
#include <saiga/base/logging.h>
#include <saiga/base/text/strings.h>
#include <saiga/geometry/files/spline_files.h>

#include "geometry/patch_checks.h"

namespace saiga
{
  namespace
  {
    NurbsVolume
    extrude(const FileSpline &spline, const Box &all, const double unit, const double height)
    {
      // Surfaces are planar if their heights differ by less than this share of their size, which is
      // rounding.
      constexpr double planarity = 1e-9;

      if (all.size().z > planarity * all.diameter())
        throw InputError(
          "the surfaces do not lie in one plane z = const, so they cannot be extruded. Give a planar domain or a volume.");
      if (height <= 0)
        throw InputError("the patch is planar. Set Geometry/File/Height, in m, to extrude it.");
      std::vector<ControlPoint> net = spline.points;
      for (ControlPoint &point : net)
        point.position = {unit * point.position.x, unit * point.position.y, 0};
      return NurbsVolume::extruded(spline.knots[0], spline.knots[1], net, height);
    }
  } // namespace

  std::vector<double>
  read_numbers(const std::string_view text)
  {
    // No real file has a larger number, and products of a few of them must not overflow.
    constexpr double largest = 1e30;

    std::vector<double> numbers;
    for (const std::string_view word : split_words(text))
      {
        const std::size_t slash = word.find('/');
        const auto        above = to_number(word.substr(0, slash)),
                   below = slash == std::string_view::npos ? 1. : to_number(word.substr(slash + 1));
        if (!above || !below || !(std::abs(*above / *below) < largest))
          throw InputError(fmt::format(
            "{} is not a number. Write numbers with a decimal point, and blanks between them.",
            quote(word)));
        numbers.push_back(*above / *below);
      }
    return numbers;
  }

  std::vector<FileSpline>
  read_spline_file(TextFile &file)
  {
    return starts_with(trim(file.text()), "<") ? read_gismo_xml(file) : read_geopdes(file);
  }

  std::vector<Patch>
  make_patches(const std::vector<FileSpline> &splines, const double unit, const double height)
  {
    std::size_t dimension = 0;
    for (const FileSpline &spline : splines)
      dimension = std::max(dimension, spline.knots.size());
    if (dimension < 2)
      refuse(splines.at(0).origin,
             "the file holds curves only. Give the planar patches that they bound, or volumes.");

    Box all;
    for (const FileSpline &spline : splines)
      if (spline.knots.size() == dimension)
        for (const ControlPoint &point : spline.points)
          all.add(point.position);

    std::vector<Patch> patches;
    for (const FileSpline &spline : splines)
      if (spline.knots.size() < dimension)
        logging::warn(spline.origin +
                      " is left out, since it has fewer dimensions than the other patches.");
      else
        patches.push_back(
          {at_place(spline.origin,
                    [&] {
                      return dimension == 2 ?
                               extrude(spline, all, unit, height) :
                               NurbsVolume({spline.knots[0], spline.knots[1], spline.knots[2]},
                                           spline.points)
                                 .scaled(unit);
                    }),
           spline.origin});
    if (dimension == 3 && height > 0)
      logging::warn("Geometry/File/Height has no effect, since the file holds volumes.");
    level_top_and_bottom(patches);
    return patches;
  }
} // namespace saiga
