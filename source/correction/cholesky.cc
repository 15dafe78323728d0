#include <saiga/correction/cholesky.h>

#include <cholmod.h>

#include <cstring>
#include <stdexcept>

namespace saiga
{
  struct Cholesky::State
  {
    cholmod_common common;
    cholmod_factor *symbolic = nullptr;
  };

  namespace
  {
    cholmod_sparse view(const std::vector<int> &starts, const std::vector<int> &columns, const double *values)
    {
      cholmod_sparse m{};
      m.nrow = m.ncol = starts.size() - 1;
      m.nzmax = columns.size();
      m.p = const_cast<int *>(starts.data());
      m.i = const_cast<int *>(columns.data());
      m.x = const_cast<double *>(values);
      m.stype = 1;
      m.itype = CHOLMOD_INT;
      m.xtype = values != nullptr ? CHOLMOD_REAL : CHOLMOD_PATTERN;
      m.dtype = CHOLMOD_DOUBLE;
      m.sorted = m.packed = 1;
      return m;
    }

    struct F : Cholesky::Factor
    {
      cholmod_common *common;
      cholmod_factor *L;
      ~F() { cholmod_free_factor(&L, common); }
      void solve(std::vector<double> &x) const override
      {
        cholmod_dense b{x.size(), 1, x.size(), x.size(), x.data(), nullptr, CHOLMOD_REAL, CHOLMOD_DOUBLE};
        cholmod_dense *r = cholmod_solve(CHOLMOD_A, L, &b, common);
        std::memcpy(x.data(), r->x, 8 * x.size());
        cholmod_free_dense(&r, common);
      }
    };
  }

  Cholesky::Cholesky(const std::vector<int> &starts, const std::vector<int> &columns) : state(std::make_unique<State>())
  {
    cholmod_start(&state->common);
    state->common.supernodal = CHOLMOD_SUPERNODAL;
    state->common.nmethods = 1;
    state->common.method[0].ordering = getenv("AMD") ? CHOLMOD_AMD : getenv("NESDIS") ? CHOLMOD_NESDIS : CHOLMOD_METIS;
    auto m = view(starts, columns, nullptr);
    state->symbolic = cholmod_analyze(&m, &state->common);
    if (getenv("DBG")) printf("n %zu nnz %zu lnz %g xsize %zu flops %g nsuper %zu\n", m.nrow, m.nzmax, state->common.lnz, state->symbolic->xsize, state->common.fl, state->symbolic->nsuper);
  }

  Cholesky::~Cholesky() { cholmod_free_factor(&state->symbolic, &state->common); cholmod_finish(&state->common); }

  double Cholesky::n_entries() const { return state->common.lnz; }

  std::unique_ptr<Cholesky::Factor> Cholesky::factor(const std::vector<int> &starts, const std::vector<int> &columns, const std::vector<double> &values)
  {
    auto f = std::make_unique<F>();
    f->common = &state->common;
    f->L = cholmod_copy_factor(state->symbolic, f->common);
    auto m = view(starts, columns, values.data());
    cholmod_factorize(&m, f->L, f->common);
    if (f->common->status != CHOLMOD_OK) throw std::runtime_error("not pd");
    return f;
  }
}
