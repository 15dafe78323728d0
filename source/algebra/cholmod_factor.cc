#include "cholmod_factor.h"

#include <saiga/base/system/machine.h>
#include <saiga/base/threads.h>

#include <deal.II/lac/lapack_templates.h>

#include <dlfcn.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace saiga
{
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

    /// Debian's CHOLMOD starts this many OpenMP threads, whatever it is told.
    constexpr int threads_of_cholmod = 4;

    /// While this object lives, CHOLMOD gets no threads, unless we may use as many as it starts.
    class ThreadLimit
    {
    public:
      ThreadLimit()
      {
        const auto get =
          reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "omp_get_max_active_levels"));
        if (get == nullptr || thread_count() >= threads_of_cholmod)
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

  } // namespace

  CholmodFactor::CholmodFactor(const std::vector<int> &starts,
                               const std::vector<int> &columns,
                               const int               n_last)
    : starts(starts)
    , columns(columns)
    , n_last(n_last)
  {
    cholmod_start(&common);
    common.print = 0;
    // With last unknowns, the first analysis only has to order the others.
    common.supernodal         = n_last > 0 ? CHOLMOD_SIMPLICIAL : CHOLMOD_SUPERNODAL;
    common.nmethods           = 1;
    common.method[0].ordering = CHOLMOD_NESDIS;
#if CHOLMOD_MAIN_VERSION >= 4
    common.nthreads_max = thread_count();
#endif

    cholmod_sparse pattern = view(starts, columns, nullptr), leading = pattern;
    leading.nrow = leading.ncol = pattern.nrow - n_last;
    factor                      = cholmod_analyze(&leading, &common);
    if (n_last > 0 && factor != nullptr)
      {
        std::vector<int> order(pattern.nrow);
        std::iota(order.begin(), order.end(), 0);
        std::copy_n(static_cast<const int *>(factor->Perm), leading.nrow, order.begin());
        cholmod_free_factor(&factor, &common);
        common.supernodal         = CHOLMOD_SUPERNODAL;
        common.method[0].ordering = CHOLMOD_GIVEN;
        common.postorder          = 0;
        factor                    = cholmod_analyze_p(&pattern, order.data(), nullptr, 0, &common);
      }
  }

  CholmodFactor::~CholmodFactor()
  {
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
  }

  void
  CholmodFactor::require_success() const
  {
    if (common.status == CHOLMOD_NOT_POSDEF)
      throw std::runtime_error(
        "the system matrix is not positive definite. The mesh may be too distorted: try smaller cells.");
    if (common.status < CHOLMOD_OK)
      throw std::runtime_error(
        "the Cholesky factor does not fit into memory. Set Solver/Method to iterative.");
  }

  std::vector<int>
  CholmodFactor::permutation() const
  {
    const auto *const order = static_cast<const int *>(factor->Perm);
    return {order, order + factor->n};
  }

  CholmodFactor::Supernode
  CholmodFactor::supernode(const int s) const
  {
    const auto at = [s](const void *list, const int offset = 0) {
      return static_cast<const int *>(list)[s + offset];
    };
    return {at(factor->super),
            at(factor->super, 1) - at(factor->super),
            at(factor->pi, 1) - at(factor->pi),
            static_cast<const int *>(factor->s) + at(factor->pi),
            factor->x != nullptr ? static_cast<const double *>(factor->x) + at(factor->px) :
                                   nullptr};
  }

  int
  CholmodFactor::supernode_of(const int column) const
  {
    const auto *const firsts = static_cast<const int *>(factor->super);
    return int(std::upper_bound(firsts, firsts + factor->nsuper, column) - firsts) - 1;
  }

  void
  CholmodFactor::factorize(const std::vector<double> &values)
  {
    cholmod_sparse matrix = view(starts, columns, values.data());
    require_success();
    cholmod_change_factor(CHOLMOD_REAL, 1, 1, 1, 1, factor, &common);
    require_success();
    prefer_huge_pages(factor->x, factor->xsize * sizeof(double));
    const ThreadLimit limit;
    cholmod_factorize(&matrix, factor, &common);
    require_success();
  }

  std::vector<double>
  CholmodFactor::diagonal() const
  {
    std::vector<double> entries;
    for (int s = 0; s < int(factor->nsuper); ++s)
      {
        const Supernode node = supernode(s);
        for (std::ptrdiff_t c = 0; c < node.width; ++c)
          entries.push_back(node.numbers[c * node.height + c]);
      }
    return entries;
  }

  std::vector<double>
  CholmodFactor::schur_complement() const
  {
    const int           offset = int(factor->n) - n_last;
    std::vector<double> block(std::size_t(n_last) * n_last);
    for (int s = 0; s < int(factor->nsuper); ++s)
      {
        const auto [first, width, height, rows, numbers] = supernode(s);
        for (int c = std::max(offset - first, 0); c < width; ++c)
          for (int r = c; r < height; ++r)
            block[std::size_t(rows[c] - offset) * n_last + rows[r] - offset] =
              numbers[std::size_t(c) * height + r];
      }

    // That is L, and the complement is L Lᵀ.
    const dealii::types::blas_int n = n_last, stride = std::max(n, 1);
    const double                  one = 1;
    std::vector<double>           square(block.size());
    dealii::syrk("L", "N", &n, &n, &one, block.data(), &stride, &one, square.data(), &stride);
    return square;
  }
} // namespace saiga
