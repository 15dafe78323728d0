#pragma once

#include <saiga/fusion/initial_heat.h>

namespace saiga
{
  /// The boxes into which a map is cut. They do not depend on the number of threads.
  class MapJobs
  {
  public:
    /// For the columns that overlap a @p wanted box. Work that @p is_shared is cut sooner, for a
    /// second thread.
    MapJobs(const ScanProblem &problem, Box wanted, bool is_shared);

    /// Keeps about a @p share of the lit boxes, evenly spread, and returns that of their time.
    double
    thin(double share);

    struct Job
    {
      Box box;

      /// How long beams are lit in it, in s.
      double time;
    };

    std::vector<Job> lit;

    /// Those that no beam comes near.
    std::vector<Box> dark;

  private:
    /// Halves a @p box until its pieces are worth their overlap, and have bounded memory.
    void
    add(const Box &box, const std::vector<Stroke> &strokes, const GridLevel &first, bool to_share);
  };
} // namespace saiga
