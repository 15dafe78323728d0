#pragma once

#include <saiga/postprocess/melt/melt_pools.h>

#include <list>
#include <map>

#include "melt_view.h"

namespace saiga
{
  /// One pool, traced on a grid on the top that has a point at the pool's seed. So the grid moves
  /// with the pool, and its spacing follows the pool's size.
  class PoolTrace
  {
  public:
    /// The @p seed is molten. @p view must outlive us.
    PoolTrace(const MeltView &view, const Vec3 &seed, const PoolGrid &grid);

    /// Whether a molten @p point belongs to the pool. If so, the pool is traced from there too,
    /// since a tail or a neck may be thinner than the grid. Nothing there is sharper than @p sigma.
    bool
    take(const Vec3 &point, double sigma);

    /// A point that is further from the pool than this is never taken.
    static constexpr double most_sigmas = 8;

    /// Whether a point lies by a molten point of the grid.
    bool
    covers(const Vec3 &point) const;

    /// Whether it covers the seed of the @p other, or most of its points. A seed on the edge may
    /// fall beside this grid's melt, though both have traced the same pool.
    bool
    covers(const PoolTrace &other) const;

    /// Among the points that it knows to be molten.
    Vec3
    nearest_melt(const Vec3 &point) const;

    /// A pool, and the two ends of its length.
    struct Measured
    {
      MeltPool            pool;
      std::array<Vec3, 2> ends;
    };

    /// The @p pulses that have fired tell its laser, and whether it may be hollow, as a ring's is.
    Measured
    measure(const std::vector<Pulse> &pulses) const;

  private:
    using Index = std::array<int, 2>;

    Vec3
    position(const Index &index) const;
    Index
    nearest(const Vec3 &point) const;

    /// False if it gives up, with more than the @p most points.
    bool
    spread(const Index &start, std::size_t most);

    /// The ends of the greatest extent, or with a @p sign of -1 of the least, which is set as
    /// the @p size. It adds them to the @p edge.
    std::array<Vec3, 2>
    extreme_ends(std::vector<Vec3> &edge, double sign, double &size) const;
    /// The laser of the youngest of the @p pulses in the pool, or else of the nearest.
    int
    laser(const std::vector<Pulse> &pulses) const;
    /// The width of a pool that is bent, or else its @p least_extent.
    double
    cross_section(std::vector<Vec3> outline, double least_extent, double hollow) const;
    double
    depth() const;

    const MeltView                         *view;
    Vec3                                    origin;
    double                                  spacing;
    std::map<Index, MeltView::SampledPoint> seen;
    /// The grid's molten points, and others that were taken.
    std::vector<Vec3> molten, taken;
    /// A molten point of the grid, and a neighbour that is not.
    std::vector<std::pair<Index, Index>> borders;
  };

  /// Whether any of the @p traces covers a @p point.
  bool
  covers(const std::list<PoolTrace> &traces, const Vec3 &point);

  /// Gives a molten @p point to the nearest of the @p traces, or to a new one. See
  /// PoolTrace::take() for @p sigma.
  void
  add_melt(std::list<PoolTrace> &traces,
           const MeltView       &view,
           const Vec3           &point,
           double                sigma,
           const PoolGrid       &grid);
} // namespace saiga
