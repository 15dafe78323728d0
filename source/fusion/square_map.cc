#include <saiga/base/parallel/share_out.h>
#include <saiga/base/system/stopwatch.h>
#include <saiga/base/threads.h>
#include <saiga/fusion/square_map.h>

#include <numeric>

#include "base/sorting.h"
#include "beam_grid.h"
#include "heat_profile.h"
#include "map_jobs.h"

namespace saiga
{
  namespace
  {
    /// What some columns and some arrivals of a beam add to a Square. Units are SI.
    struct SquareSums
    {
      /// Its CellRange::number() among the squares of the request.
      std::size_t number = 0;

      double area = 0, fused_area = 0, volume = 0, greatest_depth = 0;
      double arrivals = 0, preheat_sum = 0, preheat = 0, time = 0, aspect = 0;

      void
      add(const SquareSums &other)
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
    };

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
      sort_by(arrivals, &Arrival::before);
      return arrivals;
    }

    /// The sums of the squares around a box.
    struct SumTable
    {
      const MapRequest       &request;
      const CellRange         squares;
      std::vector<SquareSums> sums = std::vector<SquareSums>(squares.size());

      int
      square_of(const double coordinate) const
      {
        return int(std::floor(coordinate / request.spacing));
      }

      /// A column of a @p size is shared among the squares that it overlaps, as if it were not
      /// turned. Small squares might fall between such columns, so for them it is widened.
      void
      add_column(const Vec3 &point, const double size, const ColumnShape &shape, const float depth)
      {
        constexpr double rounding = 1e-4;

        const double half    = (request.spacing < 2 * size ? 0.71 : 0.5) * size,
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

      /// Those of the request's squares that something was added to.
      std::vector<SquareSums>
      result() const
      {
        std::vector<SquareSums> found;
        for (int j = squares.j; j < squares.j + squares.nj; ++j)
          for (int i = squares.i; i < squares.i + squares.ni; ++i)
            if (const SquareSums &sum = sums[squares.number(i, j)];
                request.squares.contains(i, j) && sum.area + sum.arrivals > 0)
              found.emplace_back(sum).number = request.squares.number(i, j);
        return found;
      }
    };

    /// Follows the beams around a @p box, and sums the columns whose middles lie in it.
    std::vector<SquareSums>
    sums_in_box(const ScanProblem &problem, const MapRequest &request, const Box &box)
    {
      const GridLevels &grids   = problem.grids;
      const Lattice    &lattice = grids.levels[0].lattice;
      SumTable table{request, CellRange::around({request.spacing}, widened(box, lattice.size))};
      BeamGrid::Observer observer;

      const std::vector<Arrival> arrivals =
        arrivals_of(strokes_within(problem.strokes, box),
                    std::min(request.spacing / 2, 4 * lattice.size),
                    grids.material.diffusivity());
      observer.look = [&, next = arrivals.begin()](BeamGrid &grid, const double until) mutable {
        for (; next != arrivals.end() && next->before < until; ++next)
          {
            const double preheat = temperature_at(grids.material, grid.top_enthalpy(next->point));
            const int    i = table.square_of(next->point.x), j = table.square_of(next->point.y);
            table.sums[table.squares.number(i, j)].add(
              {0, 0, 0, 0, 0, 1, preheat, preheat, next->time, next->aspect});
          }
      };

      const CellRange    range = CellRange::around(lattice, box);
      std::vector<float> depths(range.size());
      observer.drop = [&](const ColumnPool::Column &column, const float *const peaks) {
        if (peaks[0] >= grids.law.solidus && range.contains(column.i, column.j))
          {
            float &depth = depths[range.number(column.i, column.j)];
            depth        = std::max(depth, HeatProfile{peaks, *column.shape, grids}.melted_depth());
          }
      };

      CutColumns shapes = BeamGrid::run(problem, box, request.end, observer);
      for (int j = range.j; j < range.j + range.nj; ++j)
        for (int i = range.i; i < range.i + range.ni; ++i)
          if (const Vec3 point = lattice.point(i + 0.5, j + 0.5);
              point.x >= box.lower.x && point.x < box.upper.x && point.y >= box.lower.y &&
              point.y < box.upper.y)
            if (const ColumnShape &shape = shapes(i, j); shape.area > 0)
              table.add_column(point, lattice.size, shape, depths[range.number(i, j)]);
      return table.result();
    }

    Box
    box_of(const MapRequest &request)
    {
      const CellRange &cells = request.squares;
      const Lattice    lattice{request.spacing};
      return {lattice.point(cells.i, cells.j),
              lattice.point(cells.i + cells.ni, cells.j + cells.nj)};
    }

    /// The sums of a @p square, or if no beam has crossed it, of the nearest within a @p reach that
    /// one has crossed. A pool is wider than its track.
    const SquareSums &
    nearest_lit(const std::vector<SquareSums> &sums,
                const CellRange               &range,
                const Square                  &square,
                const int                      reach)
    {
      const SquareSums *nearest = &sums[range.number(square.i, square.j)];
      double            least   = nearest->arrivals > 0 ? 0 : infinity;
      for (int j = square.j - reach; j <= square.j + reach && least > 0; ++j)
        for (int i = square.i - reach; i <= square.i + reach; ++i)
          if (const double distance = std::hypot(i - square.i, j - square.j);
              distance < least && range.contains(i, j) && sums[range.number(i, j)].arrivals > 0)
            std::tie(least, nearest) = std::pair(distance, &sums[range.number(i, j)]);
      return *nearest;
    }

    std::vector<Square>
    squares_of(const std::vector<SquareSums> &sums,
               const std::vector<Box>        &dark,
               const ScanProblem             &problem,
               const MapRequest              &request)
    {
      const GridLevels &grids = problem.grids;

      std::vector<bool> is_left_out(sums.size());
      for (const Box &box : dark)
        {
          const CellRange range = CellRange::around({request.spacing}, box);
          for (int j = range.j; j < range.j + range.nj; ++j)
            for (int i = range.i; i < range.i + range.ni; ++i)
              if (request.squares.contains(i, j))
                is_left_out[request.squares.number(i, j)] = true;
        }

      const Coverage coverage(
        *grids.levels[0].sections[0].outline, {request.spacing}, request.squares);
      const auto platform = float(temperature_at(grids.material, problem.heat.platform));
      const int  reach =
        int(std::ceil(grids.levels[0].margin * grids.levels[0].lattice.size / request.spacing));
      std::vector<Square> squares;
      for (std::size_t s = 0; s < sums.size(); ++s)
        if (const double area = coverage.area_of(s) * request.spacing * request.spacing; area > 0)
          {
            const SquareSums &sum = sums[s];
            Square           &square =
              squares.emplace_back(Square{request.squares.i + int(s % request.squares.ni),
                                          request.squares.j + int(s / request.squares.ni),
                                          float(area)});
            square.preheat = square.mean_preheat = platform;

            // The columns' own area is the better divisor, since it errs as their sums do. But they
            // leave out the boxes that no beam has come near.
            if (sum.area > 0)
              {
                const double counted  = is_left_out[s] ? std::max(area, sum.area) : sum.area;
                square.mean_depth     = float(sum.volume / counted);
                square.greatest_depth = float(sum.greatest_depth);
                square.unfused_share  = float(std::max(1 - sum.fused_area / counted, 0.));
              }
            if (const SquareSums &lit =
                  sum.greatest_depth > 0 ? nearest_lit(sums, request.squares, square, reach) : sum;
                lit.arrivals > 0)
              {
                square.preheat      = float(lit.preheat);
                square.mean_preheat = float(lit.preheat_sum / lit.arrivals);
                square.time         = lit.time;
                square.aspect       = float(lit.aspect);
              }
          }
      return squares;
    }
  } // namespace

  SquareMap
  map_squares(const ScanProblem &problem, const MapRequest &request, const double share)
  {
    MapJobs      jobs(problem, box_of(request), true);
    const double done = jobs.thin(share);

    // Each job is timed on its own, since a few of them do not keep all threads busy.
    std::vector<double> seconds(jobs.lit.size());
    const auto          work = [&](const std::size_t j) {
      const Stopwatch         watch;
      std::vector<SquareSums> found = sums_in_box(problem, request, jobs.lit[j].box);
      seconds[j]                    = watch.seconds();
      return found;
    };
    std::vector<SquareSums> sums(request.squares.size());
    for (const std::vector<SquareSums> &of_job : share_out(jobs.lit.size(), 1, work))
      for (const SquareSums &some : of_job)
        sums[some.number].add(some);
    const double spent = ranks::sum(std::accumulate(seconds.begin(), seconds.end(), 0.));
    return {squares_of(sums, jobs.dark, problem, request),
            spent * (1 / done - 1) / (thread_count() * ranks::count())};
  }

  std::vector<Square>
  map_few_squares(const ScanProblem &problem, const MapRequest &request)
  {
    const MapJobs           jobs(problem, box_of(request), false);
    std::vector<SquareSums> sums(request.squares.size());
    for (const MapJobs::Job &job : jobs.lit)
      for (const SquareSums &some : sums_in_box(problem, request, job.box))
        sums[some.number].add(some);
    return squares_of(sums, jobs.dark, problem, request);
  }
} // namespace saiga
