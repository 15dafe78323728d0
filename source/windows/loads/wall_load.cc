#include <saiga/base/gauss.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/windows/loads/recent_sources.h>

#include <numeric>

#include "flux_fields.h"

namespace saiga
{
  namespace
  {
    /// The quadrature of a tile is good to about 1e-3 for a field whose σ is this share of its
    /// size.
    constexpr double least_sigma = 0.4;

    /// Finds the fields whose flux reaches a box.
    class FieldIndex
    {
    public:
      FieldIndex(const std::vector<FluxField> &fields,
                 const Vec3                   &center,
                 const double                  squared_flux_reach)
        : fields(fields)
        , center(center)
        , spheres(4, fields.size())
        , group_middles(3, spheres.stride() / group_size)
        , group_halves(group_middles)
        , group_reaches(1, group_middles.columns())
      {
        sharpnesses.reserve(fields.size());
        for (std::size_t first = 0; first < fields.size(); first += group_size)
          {
            Box    box;
            float &reach = group_reaches[0][first / group_size];
            for (std::size_t i = first; i < std::min(first + group_size, fields.size()); ++i)
              {
                const auto [x, y, z] = fields[i].center;
                box.add(Vec3{x, y, z});
                for (std::size_t d = 0; d < 3; ++d)
                  spheres[d][i] = fields[i].center[d];
                spheres[3][i] = float(squared_flux_reach) /
                                (2 * fields[i].sharpness * std::min(fields[i].flatness, 1.F));
                reach = std::max(reach, spheres[3][i]);
                sharpnesses.push_back(fields[i].sharpness * std::max(fields[i].flatness, 1.F));
              }
            for (int d = 0; d < 3; ++d)
              {
                group_middles[d][first / group_size] = float(box.center()[d]);
                group_halves[d][first / group_size]  = float(box.size()[d] / 2);
              }
          }
      }

      /// Its loops are written so that they vectorize, and have few branches to mispredict.
      std::vector<int>
      near(const Box &box) const
      {
        const Target                    target(box, center);
        thread_local std::vector<int>   room;
        thread_local std::vector<float> slacks;
        room.resize(std::max(room.size(), spheres.stride()));
        slacks.assign(group_reaches[0], group_reaches[0] + group_reaches.columns());
        for (std::size_t d = 0; d < 3; ++d)
          {
            const float *const middles = group_middles[d], *const halves = group_halves[d];
            for (std::size_t g = 0; g < slacks.size(); ++g)
              slacks[g] -= target.squared_gap(d, middles[g], halves[g]);
          }

        int *const  found = room.data();
        std::size_t count = 0;
        for (std::size_t g = 0, first = 0; g < slacks.size(); ++g, first += group_size)
          if (slacks[g] > 0)
            {
              std::array<float, group_size> left;
              std::copy_n(spheres[3] + first, group_size, left.begin());
              for (std::size_t d = 0; d < 3; ++d)
                for (std::size_t i = 0; i < group_size; ++i)
                  left[i] -= target.squared_gap(d, spheres[d][first + i], 0);
              for (std::size_t i = 0; i < group_size; ++i)
                {
                  found[count] = int(first + i);
                  count += std::size_t(left[i] > 0);
                }
            }
        return {found, found + count};
      }

      /// Those of @p some that do.
      std::vector<int>
      near(const Box &box, std::vector<int> some) const
      {
        const Target target(box, center);
        std::size_t  count = 0;
        for (const int number : some)
          {
            float left = spheres[3][number];
            for (std::size_t d = 0; d < 3; ++d)
              left -= target.squared_gap(d, spheres[d][number], 0);
            some[count] = number;
            count += std::size_t(left > 0);
          }
        some.resize(count);
        return some;
      }

      /// Takes those out of @p some whose σ is less than @p sigma in any direction.
      std::vector<int>
      take_sharper(const double sigma, std::vector<int> &some) const
      {
        const auto                    most = float(0.5 / (sigma * sigma));
        thread_local std::vector<int> room;
        room.resize(std::max(room.size(), some.size()));
        int *const  sharp   = room.data();
        std::size_t n_broad = 0, n_sharp = 0;
        for (const int number : some) // without a branch to mispredict
          {
            const bool is_broad = sharpnesses[number] <= most;
            some[n_broad] = sharp[n_sharp] = number;
            n_broad += std::size_t(is_broad);
            n_sharp += std::size_t(!is_broad);
          }
        some.resize(n_broad);
        return {sharp, sharp + n_sharp};
      }

      const std::vector<FluxField> &fields;
      /// Where the fields' centres count from.
      const Vec3 center;

    private:
      /// A box, counted like the fields' centres.
      struct Target
      {
        Target(const Box &box, const Vec3 &center)
        {
          for (int d = 0; d < 3; ++d)
            {
              middle[d] = float(box.center()[d] - center[d]);
              half[d]   = float(box.size()[d] / 2);
            }
        }

        /// In the direction @p d, to an interval around @p x.
        float
        squared_gap(const std::size_t d, const float x, const float half_width) const
        {
          const float beyond = std::abs(x - middle[d]) - half[d] - half_width;
          return 0.5F * beyond * (beyond + std::abs(beyond));
        }

        std::array<float, 3> middle, half;
      };

      /// Consecutive fields lie close together.
      static constexpr std::size_t group_size = Dense<float>::padding;

      /// A column for each field: its centre, and its squared reach.
      Dense<float> spheres;

      /// A column for each group: the box of its centres, and its greatest squared reach.
      Dense<float> group_middles, group_halves, group_reaches;

      /// The greater of each field's two.
      std::vector<float> sharpnesses;
    };

    /// The loads on one wall of a window, for the functions that are not zero on it.
    struct WallLoad
    {
      const Domain       &domain;
      const Domain::Wall &wall;
      const FieldIndex   &index;
      int                 n_rows;
      /// See Tolerances::flux_coarseness.
      double coarseness;
      double least_share = least_sigma / std::pow(coarseness, 0.125);

      /// Adds the fields that are @p near a @p tile, which is a @p piece of the wall. Those that
      /// its quadrature does not resolve go on to its halves. The whole wall is the piece 1, and
      /// the halves of n are 2n and 2n + 1.
      void
      add(std::vector<int> near, const WallTile &tile, const std::uint64_t piece)
      {
        const std::vector<int> sharp = index.take_sharper(least_share * tile.size, near);
        if (!near.empty())
          {
            rule = domain.quadratures->get(
              {wall.surface->number, std::int64_t(piece), 0},
              [&] { return tile.quadrature(domain.dofs->element(wall.cell), domain.dofs->unit); },
              [](const WallTile::Quadrature &made) {
                return sizeof(float) * made.shapes.rows() *
                       (made.shapes.stride() + made.points.rows());
              });
            if (sums.rows() == 0)
              sums.reset(n_rows, rule->functions.size());
            const Integrand flux = coarseness < 1 ? Integrand::flux : Integrand::rough_flux,
                            kind = tile.load == WallTile::Load::value ? Integrand::value : flux;
            const Vec3 center    = tile.box.center() - index.center;
            add_tile_loads({index.fields, near, kind, *rule, center, domain.dofs->unit}, sums);
          }
        for (int upper = 0; upper < 2 && !sharp.empty(); ++upper)
          if (const WallTile half = tile.half(domain.dofs->element(wall.cell), upper == 1);
              !half.is_empty())
            add(index.near(half.box, sharp), half, 2 * piece + upper);
      }

      /// Empty if nothing has arrived.
      Dense<float> sums{};
      /// Of any of its pieces, which all have the same functions.
      std::shared_ptr<const WallTile::Quadrature> rule{};
    };

    /// For each row of the loads, the weights of the samples of the slow flux.
    std::vector<std::array<double, n_flux_samples>>
    sample_weights(const StepGrid &steps)
    {
      const std::vector<GaussPoint>                  &samples = gauss_rule(n_flux_samples);
      std::vector<std::array<double, n_flux_samples>> weights(2 * std::size_t(steps.count));
      for (int step = 0; step < steps.count; ++step)
        for (const GaussPoint &q : gauss_rule(2))
          for (int sample = 0; sample < n_flux_samples; ++sample)
            {
              const double share = (steps.time(step + q.x) - steps.start) / steps.span();
              double       value = q.weight * steps.length_of(step) / steps.length;
              for (int other = 0; other < n_flux_samples; ++other)
                if (other != sample)
                  value *= (share - samples[other].x) / (samples[sample].x - samples[other].x);
              weights[2 * std::size_t(step)][sample] += value;
              weights[2 * std::size_t(step) + 1][sample] += value * (2 * q.x - 1);
            }
      return weights;
    }
  } // namespace

  Dense<float>
  wall_loads(const Domain        &domain,
             const RecentSources &heat,
             const StepGrid      &steps,
             const bool           is_collective)
  {
    const DoFMap     &dofs = *domain.dofs;
    const int         n = dofs.n_free(), outflow = n, n_rows = 2 * (steps.count + n_flux_samples);
    const std::size_t n_walls = domain.walls.size();
    Dense<float>      loads(2 * std::size_t(steps.count), n + int(domain.has_bottom));
    if (n_walls == 0 || heat.pulses.trains.empty())
      return loads;

    Box box;
    for (const Domain::Wall &wall : domain.walls)
      box.add(wall.surface->tile.box);
    const std::vector<FluxField> fields = heat.flux_fields(box, steps);
    const FieldIndex             index(fields, box.center(), heat.flux_rule.squared_reach);

    std::vector<WallLoad> on_walls;
    on_walls.reserve(n_walls);
    for (const Domain::Wall &wall : domain.walls)
      on_walls.push_back({domain, wall, index, n_rows, heat.flux_rule.coarseness});

    // Only a domain that covers the whole part has enough walls to be worth small tasks.
    const int n_shares = is_collective ? ranks::count() : 1,
              mine     = is_collective ? ranks::mine() : 0;
    parallel_for(n_walls, domain.data_integrals ? 4 : 64, [&](const std::size_t w) {
      const WallTile &tile = domain.walls[w].surface->tile;
      if (int(w) % n_shares == mine)
        on_walls[w].add(index.near(tile.box), tile, 1);
    });

    // Only nodes at a wall get a column. Ranks must agree on those.
    std::vector<int> column_of(n + 1, -1), loaded;
    const auto       add_column = [&](const int node, auto &&...) {
      if (column_of[node] < 0)
        {
          column_of[node] = int(loaded.size());
          loaded.push_back(node);
        }
    };
    const auto for_each_node = [&](const auto &visit) {
      for (std::size_t w = 0; w < n_walls; ++w)
        for (std::size_t a = 0; a < on_walls[w].sums.columns(); ++a)
          {
            const WallTile::Load load = domain.walls[w].surface->tile.load;
            const int node = dofs.nodes(domain.walls[w].cell)[on_walls[w].rule->functions[a]];
            if (load != WallTile::Load::outflow && node < n)
              visit(node, on_walls[w].sums, a, 1);
            if (load != WallTile::Load::flux)
              visit(outflow, on_walls[w].sums, a, load == WallTile::Load::value ? -1 : 1);
          }
    };
    for (std::size_t w = 0; n_shares > 1 && w < n_walls; ++w)
      for (int a = 0; a < dofs.nodes_per_cell(); ++a)
        if (const int node = dofs.nodes(domain.walls[w].cell)[a]; node < n)
          add_column(node);
    if (domain.has_bottom)
      add_column(outflow);
    for_each_node(add_column);

    // Sums of floats in double precision are as good as exact, whatever their order.
    std::vector<double> sums(loaded.size() * n_rows);
    for_each_node(
      [&](const int node, const Dense<float> &load, const std::size_t a, const double sign) {
        double *const      to   = &sums[std::size_t(column_of[node]) * n_rows];
        const float *const from = load[0] + a;
        for (std::size_t row = 0, stride = load.stride(); row < std::size_t(n_rows); ++row)
          to[row] += sign * from[row * stride];
      });
    if (n_shares > 1)
      ranks::sum(sums);

    const auto weights = sample_weights(steps);
    for (std::size_t column = 0; column < loaded.size(); ++column)
      {
        const double *const                of_node = &sums[column * n_rows];
        std::array<double, n_flux_samples> slow;
        for (std::size_t sample = 0; sample < n_flux_samples; ++sample)
          slow[sample] = of_node[2 * (steps.count + sample)];
        for (std::size_t row = 0; row < loads.rows(); ++row)
          loads[row][loaded[column]] =
            float(std::inner_product(slow.begin(), slow.end(), weights[row].begin(), of_node[row]));
      }
    return loads;
  }
} // namespace saiga
