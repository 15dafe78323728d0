#include <saiga/base/threads.h>
#include <saiga/correction/cholesky.h>

#include <deal.II/lac/lapack_templates.h>

#include <cholmod.h>
#include <dlfcn.h>
#include <sys/mman.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "tile_packing.h"

namespace saiga
{
  struct Cholesky::Cholmod
  {
    Cholmod()
    {
      cholmod_start(&common);
      common.print              = 0;
      common.supernodal         = CHOLMOD_SUPERNODAL;
      common.nmethods           = 1;
      common.method[0].ordering = CHOLMOD_NESDIS;
#if CHOLMOD_MAIN_VERSION >= 4
      common.nthreads_max = thread_count();
#endif
    }

    ~Cholmod()
    {
      cholmod_free_factor(&factor, &common);
      cholmod_finish(&common);
    }

    void
    require_success() const
    {
      if (common.status == CHOLMOD_NOT_POSDEF)
        throw std::runtime_error(
          "the system matrix is not positive definite. The mesh may be too distorted: try smaller cells.");
      if (common.status < CHOLMOD_OK)
        throw std::runtime_error(
          "the Cholesky factor does not fit into memory. Set Solver/Method to iterative.");
    }

    std::vector<double>
    diagonal() const
    {
      const auto *const        firsts     = static_cast<const int *>(factor->super),
                        *const row_starts = static_cast<const int *>(factor->pi),
                        *const panels     = static_cast<const int *>(factor->px);
      std::vector<double>      entries;
      for (std::size_t s = 0; s < factor->nsuper; ++s)
        for (int c = 0; c < firsts[s + 1] - firsts[s]; ++c)
          entries.push_back(static_cast<const double *>(
            factor->x)[panels[s] + c * (row_starts[s + 1] - row_starts[s] + 1)]);
      return entries;
    }

    cholmod_common  common{};
    cholmod_factor *factor = nullptr;
  };

  namespace
  {
    /// Our lower triangle by rows is CHOLMOD's upper triangle by columns.
    cholmod_sparse
    view(const std::vector<int> &starts, const std::vector<int> &columns, const double *values)
    {
      cholmod_sparse matrix{};
      matrix.nrow = matrix.ncol = starts.size() - 1;
      matrix.nzmax              = columns.size();
      matrix.p                  = const_cast<int *>(starts.data());
      matrix.i                  = const_cast<int *>(columns.data());
      matrix.x                  = const_cast<double *>(values);
      matrix.stype = matrix.sorted = matrix.packed = 1;
      matrix.itype                                 = CHOLMOD_INT;
      matrix.xtype = values != nullptr ? CHOLMOD_REAL : CHOLMOD_PATTERN;
      matrix.dtype = CHOLMOD_DOUBLE;
      return matrix;
    }

    /// Debian's CHOLMOD starts four OpenMP threads whatever it is told. While this object lives,
    /// it gets none, unless we may use that many.
    class ThreadLimit
    {
    public:
      ThreadLimit()
      {
        const auto get =
          reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_active_levels"));
        if (get == nullptr || thread_count() >= 4)
          return;
        levels = get();
        set    = reinterpret_cast<void (*)(int)>(dlsym(RTLD_DEFAULT, "omp_set_max_active_levels"));
        set(0);
      }

      ~ThreadLimit()
      {
        if (set != nullptr)
          set(levels);
      }

    private:
      void (*set)(int) = nullptr;
      int levels       = 0;
    };

    /// Touching fresh memory in small pages takes about as long as factoring.
    void
    prefer_huge_pages(void *start, std::size_t bytes)
    {
      if (std::align(1 << 21, 1 << 21, start, bytes) != nullptr)
        madvise(start, bytes >> 21 << 21, MADV_HUGEPAGE);
    }

    /// Replaces a lower triangle L, in @p n full columns, by that of L Lᵀ.
    void
    square_in_place(std::vector<double> &l, const int n)
    {
      const double        one = 1;
      std::vector<double> block;
      for (int past = n; past > 0;)
        {
          const dealii::types::blas_int stride = n, width = std::min(past, 256),
                                        first = past - width, height = n - first;
          block.clear();
          for (int c = first; c < past; ++c)
            for (int r = first; r < n; ++r)
              block.push_back(std::exchange(l[std::size_t(c) * n + r], 0));
          double *const corner = &l[std::size_t(first) * n + first];
          dealii::syrk(
            "L", "N", &height, &width, &one, block.data(), &height, &one, corner, &stride);
          past = first;
        }
    }
  } // namespace

  Cholesky::Cholesky(const std::vector<int> &starts,
                     const std::vector<int> &columns,
                     const int               n_last)
    : starts(starts)
    , columns(columns)
    , cholmod(std::make_unique<Cholmod>())
    , n_last(n_last)
  {
    cholmod_sparse pattern = view(starts, columns, nullptr), leading = pattern;
    leading.nrow = leading.ncol = pattern.nrow - n_last;
    cholmod->factor             = cholmod_analyze(&leading, &cholmod->common);
    if (n_last > 0 && cholmod->factor != nullptr)
      {
        std::vector<int> order(pattern.nrow);
        std::iota(order.begin(), order.end(), 0);
        std::copy_n(static_cast<const int *>(cholmod->factor->Perm), leading.nrow, order.begin());
        cholmod_free_factor(&cholmod->factor, &cholmod->common);
        cholmod->common.method[0].ordering = CHOLMOD_GIVEN;
        cholmod->common.postorder          = 0;
        cholmod->factor = cholmod_analyze_p(&pattern, order.data(), nullptr, 0, &cholmod->common);
      }
    if (cholmod->factor == nullptr)
      size = std::size_t(1) << 60;
    else
      find_supernodes();
  }

  Cholesky::~Cholesky() = default;

  void
  Cholesky::find_supernodes()
  {
    const cholmod_factor    &l          = *cholmod->factor;
    const auto *const        firsts     = static_cast<const int *>(l.super),
                      *const row_starts = static_cast<const int *>(l.pi),
                      *const rows       = static_cast<const int *>(l.s);
    permutation.assign(static_cast<const int *>(l.Perm), static_cast<const int *>(l.Perm) + l.n);
    const int n_own = int(l.n) - n_last;
    nodes.resize(std::lower_bound(firsts, firsts + l.nsuper, n_own) - firsts);
    std::size_t front_size = 0;
    for (int s = 0; s < int(nodes.size()); ++s)
      {
        Supernode &node = nodes[s];
        node.first      = firsts[s];
        node.width      = std::min(firsts[s + 1], n_own) - firsts[s];
        node.rows.assign(rows + row_starts[s] + node.width, rows + row_starts[s + 1]);
        node.front                = front_size;
        const std::size_t columns = padded(node.width), height = columns + padded(node.rows.size()),
                          entries = columns * height - columns * (columns - tile_side) / 2;
        size += entries;
        front_size += height;
        node.branch_size += entries;
        if (node.rows.empty() || node.rows[0] >= n_own)
          {
            for (const int row : node.rows)
              node.places.push_back(row - n_own);
            roots.push_back(s);
            continue;
          }

        const int p = int(std::upper_bound(firsts, firsts + l.nsuper, node.rows[0]) - firsts) - 1,
                  width = std::min(firsts[p + 1], n_own) - firsts[p];
        nodes[p].children.push_back(s);
        nodes[p].branch_size += node.branch_size;
        for (const int row : node.rows)
          {
            const int place =
              int(std::lower_bound(rows + row_starts[p], rows + row_starts[p + 1], row) -
                  (rows + row_starts[p]));
            node.places.push_back(place < width ? place : place - width + int(padded(width)));
          }
      }
    fronts.resize(front_size);
  }

  Cholesky::Factor
  Cholesky::factor(const std::vector<double> &values)
  {
    cholmod_sparse matrix = view(starts, columns, values.data());
    cholmod->require_success();
    cholmod_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, cholmod->factor, &cholmod->common);
    cholmod->require_success();
    prefer_huge_pages(cholmod->factor->x, cholmod->factor->xsize * sizeof(double));
    const ThreadLimit limit;
    cholmod_factorize(&matrix, cholmod->factor, &cholmod->common);
    cholmod->require_success();
    const cholmod_factor &l     = *cholmod->factor;
    const auto            panel = [&](const std::size_t s) {
      return DensePanel(static_cast<const double *>(l.x) + static_cast<const int *>(l.px)[s],
                        nodes[s].width,
                        nodes[s].rows.size());
    };
    const std::vector<double> pivots = cholmod->diagonal();
    Factor                    factor{{}, {0}, std::vector<std::vector<int>>(nodes.size())};
    parallel_for(nodes.size(), 8, [&](const std::size_t s) {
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
    parallel_for(nodes.size(), 8, [&](const std::size_t s) {
      panel(s).pack(factor.rows[s], &factor.tiles[factor.starts[s]]);
    });
    return factor;
  }

  std::vector<double>
  Cholesky::schur_complement() const
  {
    const cholmod_factor &l      = *cholmod->factor;
    const int             offset = int(l.n) - n_last;
    const auto *const firsts     = static_cast<const int *>(l.super), *const row_starts =
                                                                    static_cast<const int *>(l.pi);
    std::vector<double> block(std::size_t(n_last) * n_last);
    for (std::size_t s = 0; s < l.nsuper; ++s)
      {
        const int           height = row_starts[s + 1] - row_starts[s];
        const int *const    rows   = static_cast<const int *>(l.s) + row_starts[s];
        const double *const panel =
          static_cast<const double *>(l.x) + static_cast<const int *>(l.px)[s];
        for (int c = std::max(offset - firsts[s], 0); c < firsts[s + 1] - firsts[s]; ++c)
          for (int r = c; r < height; ++r)
            block[std::size_t(rows[c] - offset) * n_last + rows[r] - offset] =
              panel[std::size_t(c) * height + r];
      }
    square_in_place(block, n_last);
    return block;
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
    return std::count_if(siblings.begin(),
                         siblings.end(),
                         [&](const int s) { return nodes[s].branch_size > 40'000; }) > 1 ?
             1 :
             siblings.size();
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
    if (n_last > 0)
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
