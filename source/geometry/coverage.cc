#include <saiga/geometry/coverage.h>

namespace saiga
{
  namespace
  {
    /// Integrates the winding number along the rows of the box [0, width] × [0, height], from the
    /// edges that pass through it. That leaves one whole number open, which is the same everywhere.
    struct RowSweep
    {
      const int          width, height;
      std::vector<float> area  = std::vector<float>(std::size_t(width) * height),
                         side  = std::vector<float>(area.size());
      std::vector<double> left = std::vector<double>(height);

      /// The inside is on the left of the edge.
      void
      add(Vec3 a, Vec3 b)
      {
        const double sign = a.x > b.x ? -1 : 1;
        if (a.x > b.x)
          std::swap(a, b);
        if (b.x < 0 || a.x >= width)
          return;
        if (a.x < 0)
          {
            a   = between(a, b, a.x / (a.x - b.x));
            a.x = 0;
            for (int row = 0; row < height; ++row)
              left[row] += sign * std::clamp(row + 1 - a.y, 0., 1.);
          }
        for (int column = int(a.x); column < width && column <= b.x; ++column)
          {
            const Vec3 next =
              b.x <= column + 1 ? b : between(a, b, (column + 1 - a.x) / (b.x - a.x));
            add_in_column(column, a, next, sign);
            a = next;
          }
      }

      /// Sums the rows.
      void
      finish()
      {
        for (int row = 0; row < height; ++row)
          {
            double winding = left[row];
            for (std::size_t at = std::size_t(row) * width, past = at + width; at < past; ++at)
              {
                area[at] += float(winding);
                side[at] = float(winding += side[at]);
              }
          }
      }

    private:
      void
      add_in_column(const int column, const Vec3 &a, const Vec3 &b, const double sign)
      {
        const double low  = std::clamp(std::min(a.y, b.y), 0., double(height)),
                     high = std::clamp(std::max(a.y, b.y), 0., double(height));
        for (int row = int(low); row < high && low < high; ++row)
          {
            const double from = std::max(low, double(row)), to = std::min(high, row + 1.),
                         change = (b.y > a.y ? -sign : sign) * (to - from),
                         x      = between(a, b, ((from + to) / 2 - a.y) / (b.y - a.y)).x;
            area[std::size_t(row) * width + column] += float(change * (column + 1 - x));
            side[std::size_t(row) * width + column] += float(change);
          }
      }
    };

    /// Shares this near to 0 or 1 differ from it by rounding.
    constexpr float rounding = 1e-4F;

    float
    as_share(const float value)
    {
      return value < rounding ? 0 : (value > 1 - rounding ? 1 : value);
    }
  } // namespace

  CellRange
  CellRange::around(const Lattice &lattice, const Box &box, const int margin)
  {
    Box turned;
    for (int corner = 0; corner < 4; ++corner)
      turned.add(lattice.coordinates(box.at(unit_corner(corner))));
    const int i = int(std::floor(turned.lower.x)) - margin,
              j = int(std::floor(turned.lower.y)) - margin;
    return {i,
            j,
            int(std::floor(turned.upper.x)) + margin + 1 - i,
            int(std::floor(turned.upper.y)) + margin + 1 - j};
  }

  Coverage::Coverage(const Outline &outline, const Lattice &lattice, const CellRange &cells)
  {
    Box box;
    for (int corner = 0; corner < 4; ++corner)
      box.add(lattice.point(cells.i + corner % 2 * cells.ni, cells.j + (corner >> 1) * cells.nj));
    const auto has_inside = [&](const double i, const double j) {
      return outline.contains(lattice.point(cells.i + i, cells.j + j));
    };
    if (!outline.may_cross(box))
      {
        is_inside = has_inside(cells.ni / 2., cells.nj / 2.);
        return;
      }

    // Exchanging the coordinates turns an edge's inside over, so its ends are exchanged too.
    RowSweep   rows{cells.ni, cells.nj}, columns{cells.nj, cells.ni};
    const Vec3 origin{double(cells.i), double(cells.j)};
    outline.for_each_edge_near(box, [&](const Outline::Edge &edge) {
      const Vec3 a = lattice.coordinates(edge.from) - origin,
                 b = lattice.coordinates(edge.to) - origin;
      rows.add(a, b);
      columns.add({b.y, b.x}, {a.y, a.x});
    });
    rows.finish();
    columns.finish();

    // All shares lie between 0 and 1, which settles the open number unless they are all alike.
    const auto [least, most] = std::minmax_element(rows.area.begin(), rows.area.end());
    float shift              = -std::floor(*least + rounding);
    if (*most + shift < rounding && has_inside(0.5, 0.5))
      ++shift;
    const float other_shift = std::round(rows.area[0] + shift - columns.area[0]);

    area = std::move(rows.area);
    east = std::move(rows.side);
    north.resize(area.size());
    for (std::size_t j = 0, at = 0; j < std::size_t(cells.nj); ++j)
      for (std::size_t i = 0; i < std::size_t(cells.ni); ++i, ++at)
        {
          area[at]  = as_share(area[at] + shift);
          east[at]  = as_share(east[at] + shift);
          north[at] = as_share(columns.side[i * cells.nj + j] + other_shift);
        }
  }
} // namespace saiga
