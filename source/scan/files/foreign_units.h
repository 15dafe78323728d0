#pragma once

#include <saiga/base/parameters.h>
#include <saiga/base/text/table_header.h>

#include <array>
#include <functional>

namespace saiga
{
  /// What the header of another program's scan file says about its units. These programs skip the
  /// header and take the columns by their order: one for the mode or the time, x, y, z, the power,
  /// and perhaps one for a speed or a dwell time.
  struct ForeignHeader
  {
    /// A unit in SI, and the heading that names it.
    struct Named
    {
      double      factor;
      std::string heading;
    };

    /// What find_header() is to look for.
    static const std::vector<Column> &
    columns();

    ForeignHeader() = default;

    /// The rows have @p row_width cells. A header with our columns in another order is refused.
    ForeignHeader(const TableHeader &header, std::size_t row_width, const std::string &file_name);

    std::array<std::optional<Named>, 3> lengths;
    /// Of the sixth column, and of a first one that is a time.
    std::optional<Named> speed, dwell_time, time;
    /// At most one is set: for a heading such as Power(W), or one such as Pmod or Power(%).
    std::optional<Named> watts, power_factor;
    /// The headings with something in brackets that is none of their units.
    std::vector<std::string> unknown;

    bool starts_with_time = false, has_mode = false;
    /// The number of columns that have a heading.
    std::size_t n_cells = 0;
    std::string place;
  };

  /// What the columns of such a file are multiplied by, to give SI units.
  struct ForeignUnits
  {
    /// Takes each unit from the @p header, else from `Scan/File`, else from the @p format. A header
    /// that contradicts what the user has set is refused. The @p base of factors on the power is in
    /// W, and is asked for only if the file may have those.
    ForeignUnits(const ForeignHeader           &header,
                 const std::string             &format,
                 const Parameters              &parameters,
                 const std::function<double()> &base);

    /// The position in a @p row whose second to fourth values are x, y and z.
    Vec3
    position(const std::vector<double> &row) const
    {
      return {lengths.x * row[1], lengths.y * row[2], lengths.z * row[3]};
    }

    Vec3   lengths;
    double speed = 1, time = 1, power = 1;
    /// That base, if it was asked for.
    std::optional<double> factor_base;
  };

  /// The factor of the unit of speed that the @p words spell from @p at on. If there is one, @p at
  /// is moved past it.
  std::optional<double>
  take_speed_unit(const std::vector<std::string> &words, std::size_t &at);
} // namespace saiga
