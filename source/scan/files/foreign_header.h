#pragma once

#include <saiga/base/text/table_header.h>

#include <array>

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

  /// The factor of the unit of speed that the @p words spell from @p at on. If there is one, @p at
  /// is moved past it.
  std::optional<double>
  take_speed_unit(const std::vector<std::string> &words, std::size_t &at);
} // namespace saiga
