#include <saiga/algebra/cholesky.h>
#include <saiga/base/system/machine.h>
#include <saiga/base/threads.h>

#include <algorithm>

#include "cholmod_factor.h"
#include "tiles.h"

namespace saiga
{
  namespace
  {
    /// A branch with fewer entries is solved in about the time that it takes to hand it to another
    /// thread.
    constexpr std::size_t least_entries_for_thread = 40'000;

    /// Most supernodes are small, so a thread packs several at a time.
    constexpr std::size_t supernodes_per_task = 8;

    /// The size of a factor that CHOLMOD could not lay out. It is more than any memory holds.
    constexpr double too_many_entries = 1e18;
  } // namespace

  Cholesky::Cholesky(const std::vector<int> &starts,
                     const std::vector<int> &columns,
                     const int               n_last)
    : cholmod(std::make_unique<CholmodFactor>(starts, columns, n_last))
    , n_last(n_last)
  {
    if (cholmod->fits())
      find_supernodes();
    else
      n_entries = too_many_entries;
  }

  Cholesky::~Cholesky() = default;

  void
  Cholesky::find_supernodes()
  {
    permutation     = cholmod->permutation();
    const int n_own = int(permutation.size()) - n_last;
    nodes.resize(cholmod->supernode_of(n_own - 1) + 1);
    const auto width_of = [&](const CholmodFactor::Supernode &given) {
      return std::min(given.width, n_own - given.first);
    };
    std::size_t front_size = 0;
    for (int s = 0; s < int(nodes.size()); ++s)
      {
        const CholmodFactor::Supernode given = cholmod->supernode(s);
        Supernode                     &node  = nodes[s];
        node.first                           = given.first;
        node.width                           = width_of(given);
        node.rows.assign(given.rows + node.width, given.rows + given.height);
        node.front                = front_size;
        const std::size_t columns = padded(node.width), height = columns + padded(node.rows.size()),
                          entries = columns * height - columns * (columns - tile_side) / 2;
        n_entries += double(entries);
        front_size += height;
        node.branch_size += entries;
        if (node.rows.empty() || node.rows[0] >= n_own)
          {
            for (const int row : node.rows)
              node.places.push_back(row - n_own);
            roots.push_back(s);
            continue;
          }

        const int                      p      = cholmod->supernode_of(node.rows[0]);
        const CholmodFactor::Supernode parent = cholmod->supernode(p);
        nodes[p].children.push_back(s);
        nodes[p].branch_size += node.branch_size;
        for (const int row : node.rows)
          {
            const int place = int(std::lower_bound(parent.rows, parent.rows + parent.height, row) -
                                  parent.rows),
                      width = width_of(parent);
            node.places.push_back(place < width ? place : place - width + int(padded(width)));
          }
      }
    fronts.resize(front_size);
  }

  Cholesky::Factor
  Cholesky::factor(const std::vector<double> &values)
  {
    cholmod->factorize(values);
    const auto panel = [&](const std::size_t s) {
      const std::size_t width = nodes[s].width;
      return DensePanel{cholmod->supernode(int(s)).numbers, width, width + nodes[s].rows.size()};
    };
    const std::vector<double> pivots = cholmod->diagonal();
    Factor                    factor{{}, {0}, std::vector<std::vector<int>>(nodes.size()), {}};
    parallel_for(nodes.size(), supernodes_per_task, [&](const std::size_t s) {
      std::vector<double> ours(&pivots[nodes[s].first], &pivots[nodes[s].first] + nodes[s].width);
      for (const int row : nodes[s].rows)
        ours.push_back(pivots[row]);
      factor.rows[s] = panel(s).tiles_that_matter(ours);
    });
    for (const std::vector<int> &rows : factor.rows)
      factor.starts.push_back(factor.starts.back() + rows.size() * tile_size);
    factor.tiles.reserve(factor.starts.back());
    prefer_huge_pages(factor.tiles.data(), factor.starts.back() * sizeof(float));
    factor.tiles.resize(factor.starts.back());
    parallel_for(nodes.size(), supernodes_per_task, [&](const std::size_t s) {
      panel(s).pack(factor.rows[s], &factor.tiles[factor.starts[s]]);
    });
    factor.schur_complement = cholmod->schur_complement();
    return factor;
  }

  void
  Cholesky::add_update(const Supernode &node, double *const target) const
  {
    const double *const update = fronts.data() + node.front + padded(node.width);
    for (std::size_t i = 0; i < node.places.size(); ++i)
      target[node.places[i]] += update[i];
  }

  std::size_t
  Cholesky::grain(const std::vector<int> &siblings) const
  {
    const auto is_large = [&](const int s) {
      return nodes[s].branch_size > least_entries_for_thread;
    };
    return std::count_if(siblings.begin(), siblings.end(), is_large) > 1 ? 1 : siblings.size();
  }

  void
  Cholesky::forward(const Factor              &factor,
                    const std::vector<int>    &siblings,
                    const std::vector<double> &x)
  {
    parallel_for(siblings.size(), grain(siblings), [&](const std::size_t s) {
      const Supernode &node = nodes[siblings[s]];
      if (!node.children.empty())
        forward(factor, node.children, x);
      double *const front = &fronts[node.front];
      std::fill(std::copy_n(&x[node.first], node.width, front),
                front + padded(node.width) + padded(node.rows.size()),
                0.);
      for (const int c : node.children)
        add_update(nodes[c], front);
      substitute_forward({&factor.tiles[factor.starts[siblings[s]]], factor.rows[siblings[s]]},
                         front);
    });
  }

  void
  Cholesky::backward(const Factor &factor, const std::vector<int> &siblings, std::vector<double> &x)
  {
    parallel_for(siblings.size(), grain(siblings), [&](const std::size_t s) {
      // What the forward pass read last may still be in the cache.
      const int        number = siblings[siblings.size() - 1 - s];
      const Supernode &node   = nodes[number];
      double *const    front  = &fronts[node.front];
      for (std::size_t i = 0; i < node.rows.size(); ++i)
        front[padded(node.width) + i] = x[node.rows[i]];
      substitute_backward({&factor.tiles[factor.starts[number]], factor.rows[number]}, front);
      std::copy_n(front, node.width, &x[node.first]);
      if (!node.children.empty())
        backward(factor, node.children, x);
    });
  }

  void
  Cholesky::solve(const Factor &factor, std::vector<double> &x, const LastSolver &solve_last)
  {
    std::vector<double> permuted(x.size());
    for (std::size_t i = 0; i < x.size(); ++i)
      permuted[i] = x[permutation[i]];
    forward(factor, roots, permuted);
    if (solve_last)
      {
        std::vector<double> last(permuted.end() - n_last, permuted.end());
        for (const int root : roots)
          add_update(nodes[root], last.data());
        solve_last(last);
        std::copy(last.begin(), last.end(), permuted.end() - n_last);
      }
    backward(factor, roots, permuted);
    for (std::size_t i = 0; i < x.size(); ++i)
      x[permutation[i]] = permuted[i];
  }
} // namespace saiga
