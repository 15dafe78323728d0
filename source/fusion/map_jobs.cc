#include "map_jobs.h"

#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>

namespace saiga
{
  MapJobs::MapJobs(const ScanProblem &problem, Box wanted, const bool is_shared)
  {
    const GridLevel &first = problem.grids.levels[0];
    wanted                 = wanted.intersection(first.sections[0].outline->bounding_box());
    if (wanted.size().x >= 0 && wanted.size().y >= 0)
      add(widened(wanted, first.lattice.size), problem.strokes, first, is_shared);
  }

  void
  MapJobs::add(const Box                 &box,
               const std::vector<Stroke> &strokes,
               const GridLevel           &first,
               const bool                 to_share)
  {
    // In columns and in steps of the first level. A job takes up to a second.
    constexpr double widest = 600, narrowest = 40, most_steps = 2e5, least_to_share = 1e4;

    // Pools reach over from strokes beside the box.
    const std::vector<Stroke> near =
      strokes_within(strokes, widened(box, first.margin * first.lattice.size));
    if (near.empty())
      return dark.push_back(box);

    const int d    = box.size().x >= box.size().y ? 0 : 1;
    double    time = 0, moment = 0;
    for (const Stroke &stroke : near)
      {
        const Move &move = stroke.move;
        time += move.end - move.start;
        moment += (move.end - move.start) * (move.from[d] + move.to[d]) / 2;
      }
    if (const double width = box.size()[d] / first.lattice.size;
        width < narrowest ||
        (width < widest && time / first.step < (to_share ? least_to_share : most_steps)))
      return lit.push_back({box, time});

    Box lower = box, upper = box;
    lower.upper[d] = upper.lower[d] =
      std::clamp(moment / time, box.at(Vec3{0.25, 0.25})[d], box.at(Vec3{0.75, 0.75})[d]);
    add(lower, near, first, false);
    add(upper, near, first, false);
  }

  double
  MapJobs::thin(const double share)
  {
    const std::size_t workers = std::size_t(thread_count()) * ranks::count(),
                      count   = std::min(lit.size(),
                                       workers * std::size_t(std::ceil(share * double(lit.size()) /
                                                                       double(workers))));
    double all = 0, kept = 0;
    for (const Job &job : lit)
      all += job.time;
    for (std::size_t k = 0; k < count; ++k)
      kept += (lit[k] = lit[(2 * k + 1) * lit.size() / (2 * count)]).time;
    lit.resize(count);
    return count > 0 ? kept / all : 1;
  }
} // namespace saiga
