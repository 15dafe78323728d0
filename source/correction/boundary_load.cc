#include <saiga/algebra/dense_products.h>
#include <saiga/analytic/point_source_function.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/correction/assembly.h>
#include <saiga/correction/boundary_load.h>

#include <numeric>
#include <set>

namespace saiga
{
  namespace
  {
    constexpr std::size_t tiles_per_leaf = 12;
    constexpr int         cells_per_turn = 64;

    /// The share of a Gaussian within a radius, where @p square is sharpness · radius².
    double
    share_in_ball(const double square)
    {
      return square > 2 * reach_exponent ?
               1 :
               std::erf(std::sqrt(square)) - 2 * std::sqrt(square / pi) * std::exp(-square);
    }
  } // namespace

  BoundaryLoad::Tile
  BoundaryLoad::make_tile(const Space &space,
                          const int    cell,
                          const Facet &facet,
                          const bool   fixes_temperature)
  {
    const Element element = space.element(cell);
    Tile          tile;
    tile.fixes_temperature = fixes_temperature;

    std::vector<NodeValues> rows(facet.points.size());
    for (std::size_t q = 0; q < rows.size(); ++q)
      {
        const SurfacePoint &point = facet.points[q];
        tile.points.add(point.position, point.area);
        if (fixes_temperature)
          {
            const NitscheTerms terms(element, point, facet.thinness);
            for (int n = 0; n < element.n_nodes(); ++n)
              rows[q][n] = terms.penalty * terms.values[n] - terms.slopes[n];
          }
        else
          element.values(point.unit, rows[q]);
      }

    std::vector<int> used;
    for (int n = 0; n < element.n_nodes(); ++n)
      if (std::any_of(rows.begin(), rows.end(), [&](const NodeValues &row) {
            return std::abs(row[n]) > (fixes_temperature ? 0 : 1e-14);
          }))
        {
          used.push_back(n);
          tile.nodes.push_back(space.basis().nodes(cell)[n]);
        }
    Dense<float> shapes(rows.size(), used.size());
    for (std::size_t q = 0; q < rows.size(); ++q)
      for (std::size_t i = 0; i < used.size(); ++i)
        shapes[q][i] = float(-rows[q][used[i]]);
    tile.shapes = std::make_shared<Dense<float>>(std::move(shapes));
    return tile;
  }

  BoundaryLoad::BoundaryLoad(const Space &space, const WallSurvey &survey, const Forcing &forcing)
  {
    std::vector<int> cells;
    for (int cell = 0, n_ranks = ranks::count(), me = ranks::mine(); cell < space.n_cells(); ++cell)
      if (cell / cells_per_turn % n_ranks == me)
        cells.push_back(cell);
    std::vector<std::vector<Tile>> by_cell(cells.size());
    parallel_for(by_cell.size(), 32, [&](const std::size_t c) {
      for (const Facet &facet : facets(space, cells[c], survey))
        by_cell[c].push_back(
          make_tile(space, cells[c], facet, forcing.fixes_temperature(facet.boundary_id())));
    });
    for (std::vector<Tile> &some : by_cell)
      std::move(some.begin(), some.end(), std::back_inserter(tiles));
    arrange(0, 0, tiles.size());
    // Copies lie in memory in the order in which they are used.
    tiles = std::vector<Tile>(tiles);
    share_shapes();
    number_nodes(space);
  }

  /// Most tiles have the same, which then stay in the cache.
  void
  BoundaryLoad::share_shapes()
  {
    const auto is_less = [](const auto &a, const auto &b) {
      const auto key = [](const Dense<float> &shapes) {
        return std::pair(shapes.columns(),
                         std::string_view(reinterpret_cast<const char *>(shapes[0]),
                                          shapes.rows() * shapes.stride() * sizeof(float)));
      };
      return key(*a) < key(*b);
    };
    std::set<std::shared_ptr<const Dense<float>>, decltype(is_less)> known(is_less);
    for (Tile &tile : tiles)
      tile.shapes = *known.insert(tile.shapes).first;
  }

  void
  BoundaryLoad::number_nodes(const Space &space)
  {
    std::vector<int>                                 numbers(space.basis().n_nodes(), -1);
    std::vector<std::vector<std::pair<int, double>>> rows(space.n_dofs());
    for (const Tile &tile : tiles)
      {
        for (const int node : tile.nodes)
          {
            if (numbers[node] < 0)
              {
                numbers[node] = n_nodes++;
                for (const auto &[dof, weight] : space.basis().terms(node))
                  rows[dof].emplace_back(numbers[node], weight);
              }
            load_nodes.push_back(numbers[node]);
          }
        offsets.push_back(offsets.back() + tile.shapes->stride());
        load_nodes.resize(offsets.back());
      }
    for (int dof = 0; dof < space.n_dofs(); ++dof)
      if (!rows[dof].empty())
        {
          dofs.push_back(dof);
          for (const auto &[node, weight] : rows[dof])
            {
              term_nodes.push_back(node);
              term_weights.push_back(weight);
            }
          term_starts.push_back(int(term_nodes.size()));
        }
  }

  void
  BoundaryLoad::arrange(const std::size_t group, const std::size_t begin, const std::size_t end)
  {
    Box box, centers;
    for (std::size_t t = begin; t < end; ++t)
      {
        box.add(tiles[t].points.box());
        centers.add(tiles[t].points.box().center());
      }
    groups.resize(std::max(groups.size(), group + 1));
    groups[group] = {begin, end, box};
    if (end - begin <= tiles_per_leaf)
      return;
    const Vec3        size   = centers.size();
    const int         axis   = size.x >= std::max(size.y, size.z) ? 0 : (size.y >= size.z ? 1 : 2);
    const std::size_t middle = (begin + end) / 2;
    const auto        at     = [&](const std::size_t t) {
      return tiles.begin() + std::ptrdiff_t(t);
    };
    std::nth_element(at(begin), at(middle), at(end), [&](const Tile &a, const Tile &b) {
      return a.points.box().center()[axis] < b.points.box().center()[axis];
    });
    arrange(2 * group + 1, begin, middle);
    arrange(2 * group + 2, middle, end);
  }

  void
  BoundaryLoad::visit(const std::size_t group, const Gaussians &fields, Loads &loads) const
  {
    const auto &[begin, end, box] = groups[group];
    Gaussians near;
    select_in_reach(fields, box, near);
    if (near.empty())
      return;
    if (end - begin > tiles_per_leaf)
      {
        parallel_for(2, end - begin > 64 ? 1 : 2, [&](const std::size_t half) {
          visit(2 * group + 1 + half, near, loads);
        });
        return;
      }

    const RoundedGaussians          rounded(near.begin(), near.end());
    thread_local std::vector<float> at_points;
    for (std::size_t t = begin; t < end; ++t)
      {
        const Tile &tile    = tiles[t];
        loads.is_reached[t] = 1;
        at_points.resize(std::max(at_points.size(), tile.points.padded_size()));
        sum_slopes(rounded, tile.points, at_points.data());
        if (tile.fixes_temperature)
          {
            loads.outflows[t] =
              -std::accumulate(at_points.data(), at_points.data() + tile.points.size(), 0.);
            sum_values(rounded, tile.points, at_points.data());
          }
        float *const values = loads.values.data() + offsets[t];
        transposed_times(*tile.shapes, at_points.data(), values);
        if (tile.fixes_temperature)
          loads.outflows[t] -= std::accumulate(values, values + tile.nodes.size(), 0.);
      }
  }

  double
  BoundaryLoad::add(const PointSourceFunction &analytic,
                    const double               start,
                    const double               end,
                    const double               factor,
                    std::vector<double>       &dof_loads) const
  {
    thread_local Loads loads;
    loads.values.resize(load_nodes.size());
    loads.outflows.assign(tiles.size(), 0);
    loads.is_reached.assign(tiles.size(), 0);
    visit(0, analytic.time_integral(groups[0].box, start, end), loads);

    std::vector<double> node_loads(n_nodes);
    const float *const  values = loads.values.data();
    for (std::size_t t = 0; t < tiles.size(); ++t)
      if (loads.is_reached[t] != 0)
        for (std::size_t i = offsets[t]; i < offsets[t + 1]; ++i)
          node_loads[load_nodes[i]] += values[i];
    parallel_for(dofs.size(), 2048, [&](const std::size_t i) {
      double sum = 0;
      for (int term = term_starts[i]; term < term_starts[i + 1]; ++term)
        sum += term_weights[term] * node_loads[term_nodes[term]];
      dof_loads[dofs[i]] += factor * sum;
    });
    return factor * std::accumulate(loads.outflows.begin(), loads.outflows.end(), 0.);
  }

  double
  BoundaryLoad::volume_integral(const Gaussians &fields) const
  {
    // A Gaussian is the divergence of the radial field that carries its mass within each radius.
    // That field runs along the top, so only the walls and the bottom count.
    std::vector<double> sums(tiles.size());
    parallel_for(tiles.size(), 16, [&](const std::size_t t) {
      const FacetBatch &points = tiles[t].points;
      for (const Gaussian &field : fields)
        {
          double flux = 0;
          for (std::size_t q = 0; q < points.size(); ++q)
            {
              const Vec3   ray    = points.point(q) - field.center;
              const double square = dot(ray, ray) + 1e-6 / field.sharpness;
              flux += share_in_ball(field.sharpness * square) * dot(ray, points.vector(q)) /
                      (square * std::sqrt(square));
            }
          sums[t] += flux / (4 * pi) * field.amplitude * std::pow(pi / field.sharpness, 1.5);
        }
    });
    return std::accumulate(sums.begin(), sums.end(), 0.);
  }
} // namespace saiga
