#include <saiga/base/gauss.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>

#include <numeric>

#include "flux_fields.h"

namespace saiga
{
  namespace
  {
    /// The quadrature of a tile is good to about 1e-3 for a field whose σ is this share of its
    /// size.
    constexpr double least_sigma = 0.4;

    /// Hands each field down to the walls within its reach, and on to tiles that resolve it.
    class Distributor
    {
    public:
      Distributor(const Window                 &window,
                  const std::vector<FluxField> &fields,
                  const int                     n_rows,
                  const bool                    is_collective)
        : loads(window.walls.size())
        , window(window)
        , fields(fields)
        , unit(window.layout->levels.size(window.layout->level))
        , n_rows(n_rows)
        , n_shares(is_collective ? ranks::count() : 1)
        , share(is_collective ? ranks::mine() : 0)
      {}

      void
      to_walls(const std::size_t first, const std::size_t past, const std::vector<int> &given)
      {
        if (past == first + 1 && int(first) % n_shares != share)
          return;
        const std::vector<int> near = in_reach(box_of(window, first, past), given);
        if (near.empty())
          return;
        if (const std::size_t middle = first + (past - first) / 2; middle > first)
          return parallel_for(
            2, near.size() * (past - first) > 20'000 ? 1 : 2, [&](const std::size_t half) {
              to_walls(half == 0 ? first : middle, half == 0 ? middle : past, near);
            });

        const auto &[cell, surface] = window.walls[first];
        const Element element = window.layout->levels.element(window.layout->cells()[cell].address);
        loads[first].reset(n_rows, element.n_nodes());
        to_tile(element, surface->tile, &surface->quadrature, near, loads[first]);
      }

      static Box
      box_of(const Window &window, const std::size_t first, const std::size_t past)
      {
        Box box;
        for (std::size_t w = first; w < past; ++w)
          box.add(window.walls[w].surface->tile.box());
        return box;
      }

      /// For each wall, on the nodes of its cell. Empty where nothing arrives.
      std::vector<Dense<float>> loads;

    private:
      std::vector<int>
      in_reach(const Box &box, const std::vector<int> &given) const
      {
        // Without a branch, which would often be mispredicted.
        std::vector<int> near(given.size());
        std::size_t      count = 0;
        for (const int number : given)
          {
            near[count] = number;
            count += 2 * fields[number].sharpness * box.squared_distance(fields[number].center) <
                         PulseTree::squared_reach ?
                       1 :
                       0;
          }
        near.resize(count);
        return near;
      }

      void
      to_tile(const Element              &element,
              const WallTile             &tile,
              const WallTile::Quadrature *known,
              const std::vector<int>     &near,
              Dense<float>               &sums) const
      {
        const double     most_sharpness = 0.5 / std::pow(least_sigma * tile.size(), 2);
        std::vector<int> broad, sharp;
        for (const int number : near)
          (fields[number].sharpness <= most_sharpness ? broad : sharp).push_back(number);

        if (!broad.empty() && known != nullptr)
          add_tile_loads(fields, broad, *known, tile.box().center(), unit, sums);
        else if (!broad.empty())
          add_tile_loads(
            fields, broad, tile.quadrature(element, unit), tile.box().center(), unit, sums);
        for (int upper = 0; upper < 2 && !sharp.empty(); ++upper)
          if (const WallTile half = tile.half(element, upper == 1); !half.is_empty())
            to_tile(element, half, nullptr, in_reach(half.box(), sharp), sums);
      }

      const Window                 &window;
      const std::vector<FluxField> &fields;
      double                        unit;
      int                           n_rows, n_shares, share;
    };

    /// The weights of a sample of the slow flux in the two loads of a step.
    std::array<double, 2>
    sample_weights(const int sample, const int step, const int n_steps)
    {
      const std::vector<GaussPoint> &samples = gauss_rule(n_flux_samples);
      std::array<double, 2>          weights{};
      for (const GaussPoint &q : gauss_rule(2))
        {
          double value = q.weight;
          for (int other = 0; other < n_flux_samples; ++other)
            if (other != sample)
              value *= ((step + q.x) / n_steps - samples[other].x) /
                       (samples[sample].x - samples[other].x);
          weights[0] += value;
          weights[1] += value * (2 * q.x - 1);
        }
      return weights;
    }
  } // namespace

  Dense<float>
  wall_loads(const Window    &window,
             const YoungHeat &heat,
             const Material  &material,
             const StepGrid  &steps,
             const bool       is_collective)
  {
    const Layout     &layout = *window.layout;
    const std::size_t n = layout.n_free(), n_walls = window.walls.size();
    const int         n_rows = 2 * (steps.count + n_flux_samples);
    Dense<float>      loads(2 * std::size_t(steps.count), n);
    if (n_walls == 0)
      return loads;

    const std::vector<FluxField> fields =
      flux_fields(heat, material, Distributor::box_of(window, 0, n_walls), steps);
    std::vector<int> all(fields.size());
    std::iota(all.begin(), all.end(), 0);
    Distributor distributor(window, fields, n_rows, is_collective);
    distributor.to_walls(0, n_walls, all);

    // Sums of floats in double precision are as good as exact, whatever their order.
    std::vector<double> sums(n * n_rows);
    for (std::size_t w = 0; w < n_walls; ++w)
      for (std::size_t row = 0; row < distributor.loads[w].rows(); ++row)
        {
          const float *const load  = distributor.loads[w][row];
          const int *const   nodes = layout.nodes(window.walls[w].cell);
          double *const      to    = &sums[row * n];
          for (std::size_t a = 0, count = distributor.loads[w].columns(); a < count; ++a)
            if (std::size_t(nodes[a]) < n)
              to[nodes[a]] += load[a];
        }
    if (is_collective)
      ranks::sum(sums);

    for (std::size_t row = 0; row < loads.rows(); ++row)
      {
        double *const sum = sums.data() + row * n;
        for (int sample = 0; sample < n_flux_samples; ++sample)
          {
            const double        weight = sample_weights(sample, int(row / 2), steps.count)[row % 2];
            const double *const slow   = sums.data() + 2 * std::size_t(steps.count + sample) * n;
            for (std::size_t i = 0; i < n; ++i)
              sum[i] += weight * slow[i];
          }
        std::copy_n(sum, n, loads[row]);
      }
    return loads;
  }
} // namespace saiga
