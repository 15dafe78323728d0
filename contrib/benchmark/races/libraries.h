#pragma once

#include <saiga/base/ranks.h>

#include <cholmod.h>
#include <dmumps_c.h>
#include <mpi.h>
#include <smumps_c.h>

#include "race.h"

/// The libraries' direct solvers, each set up in its fastest way for many solves with one matrix.
namespace saiga::benchmark
{
  /// CHOLMOD, with its work space kept between solves.
  class Cholmod
  {
  public:
    /// How the factor is made and kept. Single columns need no BLAS, so any thread may use them.
    enum Storage
    {
      columns    = CHOLMOD_SIMPLICIAL,
      supernodes = CHOLMOD_SUPERNODAL
    };

    Cholmod(const Problem &problem, const Storage storage)
      : problem(problem)
      , name(storage == columns ? "CHOLMOD without BLAS" : "CHOLMOD")
    {
      cholmod_start(&common);
      common.supernodal         = storage;
      common.nmethods           = 1;
      common.method[0].ordering = CHOLMOD_NESDIS;

      const std::size_t n = problem.load.size();
      matrix = cholmod_allocate_sparse(n, n, problem.values.size(), 1, 1, 1, CHOLMOD_REAL, &common);
      load   = cholmod_zeros(n, 1, CHOLMOD_REAL, &common);
      copy(problem.matrices.starts, matrix->p);
      copy(problem.matrices.columns, matrix->i);
      copy(problem.values, matrix->x);
      copy(problem.load, load->x);
      factors = cholmod_analyze(matrix, &common);
    }

    Cholmod(const Cholmod &) = delete;

    ~Cholmod()
    {
      for (cholmod_dense **vector : {&load, &x, &work, &more_work})
        cholmod_free_dense(vector, &common);
      cholmod_free_sparse(&matrix, &common);
      cholmod_free_factor(&factors, &common);
      cholmod_finish(&common);
    }

    Entrant
    factoring()
    {
      return {name, [this] {
                cholmod_factorize(matrix, factors, &common);
              }};
    }

    /// The work of factoring() must come first.
    Entrant
    solving()
    {
      return {name,
              [this] {
                cholmod_solve2(
                  CHOLMOD_A, factors, load, nullptr, &x, nullptr, &work, &more_work, &common);
              },
              [this] {
                const auto *const found = static_cast<const double *>(x->x);
                return problem.error({found, found + x->nrow});
              }};
    }

  private:
    template <typename Number>
    static void
    copy(const std::vector<Number> &from, void *const to)
    {
      std::copy(from.begin(), from.end(), static_cast<Number *>(to));
    }

    const Problem  &problem;
    std::string     name;
    cholmod_common  common{};
    cholmod_sparse *matrix  = nullptr;
    cholmod_factor *factors = nullptr;
    cholmod_dense  *load = nullptr, *x = nullptr, *work = nullptr, *more_work = nullptr;
  };

  /// MUMPS for a positive definite matrix whose entries are spread over the ranks. It is called
  /// directly, since deal.II and Trilinos offer it in double precision alone.
  template <typename Number>
  class Mumps
  {
  public:
    explicit Mumps(const Problem &problem)
      : problem(problem)
      , values(problem.values.begin(), problem.values.end())
      , x(problem.load.size())
    {
      problem.matrices.for_each_entry([&](const int row, const int column, int) {
        rows.push_back(row + 1);
        columns.push_back(column + 1);
      });
      state.sym = state.par = 1;
      state.comm_fortran    = MPI_Comm_c2f(MPI_COMM_WORLD);
      run(Job::start);
      control(3)    = 0; // prints no statistics
      control(18)   = 3; // each rank gives its own entries
      state.n       = problem.matrices.size();
      state.nnz_loc = std::int64_t(values.size());
      state.irn_loc = rows.data();
      state.jcn_loc = columns.data();
      state.a_loc   = values.data();
      state.rhs     = x.data();
      run(Job::analyze);
    }

    Mumps(const Mumps &) = delete;

    ~Mumps()
    {
      call(Job::end);
    }

    Entrant
    factoring()
    {
      return {name, [this] {
                run(Job::factor);
              }};
    }

    /// The work of factoring() must come first.
    Entrant
    solving()
    {
      return {name,
              [this] {
                std::copy(problem.load.begin(), problem.load.end(), x.begin());
                run(Job::solve);
              },
              [this] {
                return problem.error(ranks::gather_on_all(
                  std::vector<double>(x.begin(), ranks::is_first() ? x.end() : x.begin())));
              }};
    }

  private:
    static constexpr bool        is_single = std::is_same_v<Number, float>;
    static constexpr const char *name      = is_single ? "MUMPS, single" : "MUMPS, double";

    enum class Job
    {
      end     = -2,
      start   = -1,
      analyze = 1,
      factor  = 2,
      solve   = 3
    };

    /// What MUMPS's manual calls ICNTL(number).
    MUMPS_INT &
    control(const int number)
    {
      return state.icntl[number - 1];
    }

    void
    call(const Job job)
    {
      state.job = int(job);
      if constexpr (is_single)
        smumps_c(&state);
      else
        dmumps_c(&state);
    }

    void
    run(const Job job)
    {
      call(job);
      if (state.infog[0] < 0)
        throw std::runtime_error("MUMPS failed with the code " + std::to_string(state.infog[0]));
    }

    const Problem                                                &problem;
    std::vector<MUMPS_INT>                                        rows, columns;
    std::vector<Number>                                           values, x;
    std::conditional_t<is_single, SMUMPS_STRUC_C, DMUMPS_STRUC_C> state{};
  };
} // namespace saiga::benchmark
