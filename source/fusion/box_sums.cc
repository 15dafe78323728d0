#include "box_sums.h"

#include "beam_grid.h"
#include "heat_profile.h"

namespace saiga
{
  namespace
  {
    /// A place that a beam will reach, and the last time at which its own heat is not yet there.
    struct Arrival
    {
      double before, time;
      Vec3   point;
      float  aspect;
    };

    std::vector<Arrival>
    arrivals_of(const std::vector<Stroke> &strokes, const double spacing, const double diffusivity)
    {
      // The beam's heat runs ahead of it by a few σ, and by a few times α/v.
      constexpr double sigmas = 4, lengths = 4;

      std::vector<Arrival> arrivals;
      const BeamProfile   *profile = nullptr;
      double               sigma   = 0;
      for (const Stroke &stroke : strokes)
        {
          if (const Pulse &source = stroke.source;
              std::exchange(profile, source.profile) != source.profile || profile == nullptr)
            sigma = width_sigma(source);
          const Move  &move  = stroke.move;
          const double speed = std::max(stroke.source.speed, 1e-9),
                       lead  = (sigmas * sigma + lengths * diffusivity / speed) / speed,
                       count = std::floor(norm(move.to - move.from) / spacing) + 1;
          for (double a = 0.5; a < count; ++a)
            {
              const double time = move.start + (move.end - move.start) * a / count;
              arrivals.push_back(
                {std::max(time - lead, stroke.lit_since), time, move.at(time), stroke.aspect});
            }
        }
      std::stable_sort(arrivals.begin(), arrivals.end(), [](const Arrival &a, const Arrival &b) {
        return a.before < b.before;
      });
      return arrivals;
    }

    class BoxObserver : public BeamGrid::Observer
    {
    public:
      BoxObserver(const GridLevels          &grids,
                  const std::vector<Stroke> &strokes,
                  const MapRequest          &request,
                  const Box                 &box)
        : grids(grids)
        , level(grids.levels[0])
        , request(request)
        , box(box)
        , squares(CellRange::around({request.spacing}, {box.lower - room(), box.upper + room()}))
        , sums(squares.size())
        , range(CellRange::around(level.lattice, box))
        , depths(range.size())
        , arrivals(arrivals_of(strokes_within(strokes, box),
                               std::min(request.spacing / 2, 4 * level.lattice.size),
                               grids.material.diffusivity()))
      {}

      void
      drop(const ColumnPool::Column &column, const float *const peaks) override
      {
        if (peaks[0] >= grids.law.solidus && range.contains(column.i, column.j))
          {
            float &depth = depths[range.number(column.i, column.j)];
            depth        = std::max(depth, HeatProfile(peaks, *column.shape, grids).melted_depth());
          }
      }

      void
      look(BeamGrid &grid, const double until) override
      {
        for (; next < arrivals.size() && arrivals[next].before < until; ++next)
          {
            const Arrival &arrival = arrivals[next];
            const double   temperature =
              temperature_at(grids.material, grid.top_enthalpy(arrival.point));
            sums[squares.number(square_of(arrival.point.x), square_of(arrival.point.y))].add(
              {0, 0, 0, 0, 0, 1, temperature, temperature, arrival.time, arrival.aspect});
          }
      }

      void
      finish(CutColumns &shapes) override
      {
        for (int j = range.j; j < range.j + range.nj; ++j)
          for (int i = range.i; i < range.i + range.ni; ++i)
            if (const Vec3 point = level.lattice.point(i + 0.5, j + 0.5);
                point.x >= box.lower.x && point.x < box.upper.x && point.y >= box.lower.y &&
                point.y < box.upper.y)
              if (const ColumnShape &shape = shapes(i, j); shape.area > 0)
                add_column(point, shape, depths[range.number(i, j)]);
      }

      /// Those of the request's squares that something was added to.
      std::vector<SquareSums>
      result()
      {
        std::vector<SquareSums> found;
        for (int j = squares.j; j < squares.j + squares.nj; ++j)
          for (int i = squares.i; i < squares.i + squares.ni; ++i)
            if (const SquareSums &sum = sums[squares.number(i, j)];
                request.squares.contains(i, j) && sum.area + sum.arrivals > 0)
              found.emplace_back(sum).number = request.squares.number(i, j);
        return found;
      }

    private:
      Vec3
      room() const
      {
        return level.lattice.size * Vec3{1, 1};
      }

      int
      square_of(const double coordinate) const
      {
        return int(std::floor(coordinate / request.spacing));
      }

      /// A column is shared among the squares that it overlaps, as if it were not turned. Small
      /// squares might fall between such columns, so for them it is widened.
      void
      add_column(const Vec3 &point, const ColumnShape &shape, const float depth)
      {
        constexpr double rounding = 1e-4;

        const double size    = level.lattice.size,
                     half    = (request.spacing < 2 * size ? 0.71 : 0.5) * size,
                     reached = depth < shape.thickness ?
                                 depth :
                                 std::max<double>(depth, request.layer_thickness);
        const bool is_fused  = depth > 0 && reached >= (1 - rounding) * request.required_depth;
        const auto overlap   = [&](const int square, const double middle) {
          return (std::min((square + 1) * request.spacing, middle + half) -
                  std::max(square * request.spacing, middle - half)) /
                 (2 * half);
        };
        const int first = square_of(point.x - half), last = square_of(point.x + half);
        for (int j = square_of(point.y - half), top = square_of(point.y + half); j <= top; ++j)
          for (int i = first; i <= last; ++i)
            {
              const double share = overlap(i, point.x) * overlap(j, point.y),
                           area  = share * shape.area * size * size;
              SquareSums &sum    = sums[squares.number(i, j)];
              sum.area += area;
              sum.fused_area += is_fused ? area : 0;
              sum.volume += area * depth;
              if (share * 4 * half * half >= 0.25 * std::pow(std::min(size, request.spacing), 2) ||
                  area == sum.area)
                sum.greatest_depth = std::max<double>(sum.greatest_depth, depth);
            }
      }

      const GridLevels       &grids;
      const GridLevel        &level;
      const MapRequest       &request;
      const Box               box;
      const CellRange         squares;
      std::vector<SquareSums> sums;

      /// The columns of the box.
      const CellRange    range;
      std::vector<float> depths;

      std::vector<Arrival> arrivals;
      std::size_t          next = 0;
    };

  } // namespace

  void
  SquareSums::add(const SquareSums &other)
  {
    area += other.area;
    fused_area += other.fused_area;
    volume += other.volume;
    arrivals += other.arrivals;
    preheat_sum += other.preheat_sum;
    for (const auto member : {&SquareSums::greatest_depth,
                              &SquareSums::preheat,
                              &SquareSums::time,
                              &SquareSums::aspect})
      this->*member = std::max(this->*member, other.*member);
  }

  std::vector<SquareSums>
  sums_in_box(const GridLevels          &grids,
              const InitialHeat         &heat,
              const std::vector<Stroke> &strokes,
              const MapRequest          &request,
              const Box                 &box)
  {
    BoxObserver observer(grids, strokes, request, box);
    BeamGrid::run(grids, heat, strokes, box, request.end, observer);
    return observer.result();
  }

} // namespace saiga
