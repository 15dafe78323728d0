#include <saiga/analytic/pulse_field.h>
#include <saiga/base/threads.h>
#include <saiga/space/element_quadrature.h>

#include "point_grid.h"
#include "point_kernels.h"

namespace saiga
{
  namespace
  {
    /// Any point of a window that has cells.
    Vec3
    point_in(const DoFMap &layout)
    {
      return layout.cells().empty() ? Vec3() :
                                      layout.element(int(layout.cells().size()) - 1).block().center;
    }

    void
    enclose(const PointPlaces &places, const Vec3 &origin, Box &box)
    {
      for (const auto &[middle, half] : places.runs)
        for (const double sign : {-1., 1.})
          box.add(origin + Vec3{middle[0], middle[1], middle[2]} +
                  sign * Vec3{half[0], half[1], half[2]});
    }
  } // namespace

  void
  PointPlaces::set(const std::vector<Vec3>   &points,
                   const std::vector<double> &levels,
                   const Vec3                &origin)
  {
    plan.reset(levels.empty() ? 3 : 2, points.size());
    heights.reset(1, std::max<std::size_t>(levels.size(), 1));
    for (std::size_t k = 0; k < levels.size(); ++k)
      heights[0][k] = float(levels[k] - origin.z);

    for (std::size_t first = 0; first < plan.stride(); first += Dense<float>::padding)
      {
        Box box;
        for (std::size_t i = first; i < first + Dense<float>::padding; ++i)
          {
            const Vec3 place = points[std::min(i, points.size() - 1)] - origin;
            box.add(place);
            for (std::size_t d = 0; d < plan.rows(); ++d)
              plan[d][i] = float(place[int(d)]);
          }
        if (!levels.empty())
          std::tie(box.lower.z, box.upper.z) =
            std::minmax({levels.front() - origin.z, levels.back() - origin.z});

        auto &[middle, half] = runs.emplace_back();
        for (int d = 0; d < 3; ++d)
          {
            middle[d] = float(box.center()[d]);
            half[d]   = float(box.size()[d] / 2);
          }
      }
  }

  WindowPoints::WindowPoints(const WindowDoFs &layout,
                             const BuiltPart  &built,
                             const Solids     &solids,
                             const int         count)
    : origin(point_in(layout))
  {
    std::vector<char> taken(layout.cells().size());
    for (const Region::Range &range : layout.region.ranges)
      if (PointGrid grid(layout, built, range, count, origin, taken, weights);
          grid.places.size() > 0)
        enclose(grids.emplace_back(std::move(grid)).places, origin, box);

    std::vector<std::vector<VolumePoint>> others(taken.size());
    for (std::size_t cell = 0; cell < taken.size(); ++cell)
      if (layout.cells()[cell].prisms)
        others[cell] = solids[cell]->inner_points;
      else if (taken[cell] == 0)
        others[cell] =
          volume_points(layout.element(int(cell)), layout.filled(int(cell)), count, nullptr);
    set_loose(layout, others, std::pow(layout.unit, -3));
  }

  WindowPoints::WindowPoints(const DoFMap                                &layout,
                             const std::vector<std::vector<VolumePoint>> &points,
                             const double                                 factor)
    : origin(point_in(layout))
  {
    set_loose(layout, points, factor);
  }

  WindowPoints::~WindowPoints() = default;

  void
  WindowPoints::set_loose(const DoFMap                                &layout,
                          const std::vector<std::vector<VolumePoint>> &points,
                          const double                                 factor)
  {
    std::size_t count = 0;
    for (const std::vector<VolumePoint> &of_cell : points)
      count += of_cell.size();
    const std::size_t order = loose.order = layout.degree + 1, first = weights.size();
    loose.plan.reset(count, order * order);

    std::vector<Vec3> positions;
    for (int cell = 0; cell < int(points.size()); ++cell)
      {
        if (points[cell].empty())
          continue;
        loose.cells.push_back(
          {layout.nodes(cell), positions.size(), positions.size() + points[cell].size()});

        const Element element = layout.element(cell);
        for (const auto &[unit, position, weight] : points[cell])
          {
            std::array<SpanValues, 3> values;
            SpanValues                slopes;
            for (int d = 0; d < 3; ++d)
              element.line_values(d, unit[d], values[d], slopes);
            for (std::size_t j = 0; j < order; ++j)
              {
                loose.last.push_back(float(values[2][j]));
                for (std::size_t i = 0; i < order; ++i)
                  loose.plan[positions.size()][j * order + i] = float(values[0][i] * values[1][j]);
              }
            positions.push_back(position);
            weights.push_back(float(factor * weight));
          }
      }
    loose_places.set(positions, {}, origin);
    enclose(loose_places, origin, box);
    weights.resize(first + loose_places.size());
  }

  void
  WindowPoints::add_fields(const std::vector<PulseField> &fields, float *values) const
  {
    // Threads share the work once it is this many vectors of exponentials, as on level 0.
    constexpr std::size_t grain = 20'000;

    const double      to_base_2 = -1 / std::log(2.);
    std::vector<Bell> bells;
    bells.reserve(fields.size());
    for (const auto &[center, sharpness, vertical_sharpness, amplitude] : fields)
      bells.push_back({float(center.x - origin.x),
                       float(center.y - origin.y),
                       float(center.z - origin.z),
                       float(to_base_2 * sharpness),
                       float(to_base_2 * vertical_sharpness),
                       float(amplitude)});
    const auto add_at = [&](const PointPlaces &places) {
      parallel_ranges(places.runs.size(),
                      1 + grain / (bells.size() + 1),
                      [&](const std::size_t first, const std::size_t past) {
                        point_kernels().add_bells(bells, places, first, past, values);
                      });
      values += places.size();
    };
    for (const PointGrid &grid : grids)
      add_at(grid.places);
    if (!loose.cells.empty())
      add_at(loose_places);
  }

  void
  WindowPoints::interpolate(const float *const nodes, float *values) const
  {
    for (const PointGrid &grid : grids)
      grid.interpolate(nodes, std::exchange(values, values + grid.places.size()));
    point_kernels().interpolate(loose, nodes, values);
    std::fill(values + loose.plan.rows(), values + loose_places.size(), 0.F);
  }

  void
  WindowPoints::integrate(const float *values, float *const nodes) const
  {
    for (const PointGrid &grid : grids)
      grid.integrate(std::exchange(values, values + grid.places.size()), nodes);
    point_kernels().integrate(loose, values, nodes);
  }

  std::size_t
  WindowPoints::bytes() const
  {
    std::size_t sum =
      sizeof(float) * (size() + loose.plan.rows() * (loose.plan.stride() + loose.order + 3));
    for (const PointGrid &grid : grids)
      sum += grid.bytes();
    return sum;
  }
} // namespace saiga
