#include <saiga/base/parallel/share_out.h>
#include <saiga/base/system/stopwatch.h>
#include <saiga/base/threads.h>
#include <saiga/fusion/square_map.h>

#include <numeric>

#include "box_sums.h"
#include "map_jobs.h"

namespace saiga
{
  namespace
  {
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
