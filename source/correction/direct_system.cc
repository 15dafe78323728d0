#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>
#include <saiga/correction/cholesky.h>
#include <saiga/correction/linear_system.h>

#include <list>
#include <numeric>

#include "sparse_kernels.h"

namespace saiga
{
  namespace
  {
    /// Factors that were used longest ago go when all together pass this many entries.
    constexpr double entries_to_keep = 4e8;

    /// The sum of all ranks' shares on the first, with row i moved to @p places[i].
    Matrices
    gather(const Matrices &mine, const std::vector<int> &places)
    {
      std::vector<int> rows(mine.columns.size()), columns(rows.size());
      for (int row = 0; row < mine.size(); ++row)
        for (int at = mine.starts[row]; at < mine.starts[row + 1]; ++at)
          std::tie(columns[at], rows[at]) = std::minmax(places[row], places[mine.columns[at]]);
      rows                                = ranks::gather_on_first(rows);
      columns                             = ranks::gather_on_first(columns);
      const std::vector<double> mass      = ranks::gather_on_first(mine.mass),
                                stiffness = ranks::gather_on_first(mine.stiffness);

      std::vector<std::vector<std::pair<int, int>>> entries(
        ranks::is_first() ? mine.size() : 0); // a column, and where its values are
      for (int at = 0; at < int(rows.size()); ++at)
        entries[rows[at]].emplace_back(columns[at], at);
      parallel_for(entries.size(), 256, [&](const std::size_t row) {
        std::sort(entries[row].begin(), entries[row].end());
      });
      Matrices sum{{0}, {}, {}, {}};
      for (const auto &row : entries)
        {
          for (const auto &[column, at] : row)
            {
              if (int(sum.columns.size()) == sum.starts.back() || column != sum.columns.back())
                {
                  sum.columns.push_back(column);
                  sum.mass.push_back(0);
                  sum.stiffness.push_back(0);
                }
              sum.mass.back() += mass[at];
              sum.stiffness.back() += stiffness[at];
            }
          sum.starts.push_back(int(sum.columns.size()));
        }
      return sum;
    }

    /// K in single precision. It acts on differences, so that constants and the energy stay exact.
    class Stiffness
    {
    public:
      explicit Stiffness(const Matrices &matrices)
        : row_sums(matrices.row_sums(matrices.stiffness))
      {
        for (int row = 0; row < matrices.size(); ++row)
          {
            for (int at = matrices.starts[row]; at < matrices.starts[row + 1] - 1; ++at)
              {
                if (int(segments.size()) == starts.back() ||
                    matrices.columns[at] >= segments.back().column + int(tile_side))
                  segments.push_back({matrices.columns[at], {}});
                segments.back().values[matrices.columns[at] - segments.back().column] =
                  float(matrices.stiffness[at]);
              }
            starts.push_back(int(segments.size()));
          }
      }

      std::vector<double>
      times(std::vector<double> x)
      {
        const std::size_t n = x.size();
        x.resize(n + tile_side);
        const auto first_row = [&](const std::size_t share) {
          return int(std::lower_bound(
                       starts.begin(), starts.end(), int(segments.size() * share / shares.size())) -
                     starts.begin());
        };
        parallel_for(
          shares.size(), segments.size() > 10'000 ? 1 : shares.size(), [&](const std::size_t s) {
            shares[s].assign(x.size(), 0);
            add_exchanges(segments.data(),
                          starts.data(),
                          first_row(s),
                          first_row(s + 1),
                          x.data(),
                          shares[s].data());
          });
        x.resize(n);
        for (std::size_t i = 0; i < n; ++i)
          x[i] = row_sums[i] * x[i] + shares[0][i] + shares[1][i] + shares[2][i] + shares[3][i];
        return x;
      }

    private:
      std::vector<double>     row_sums;
      std::vector<int>        starts{0};
      std::vector<RowSegment> segments;
      /// Their number is fixed, so that the sums do not depend on the threads.
      std::array<std::vector<double>, 4> shares;
    };

    /// Works in an order of the unknowns that does not depend on the ranks, and so rounds alike on
    /// any number of them.
    class DirectSystem : public LinearSystem
    {
    public:
      DirectSystem(const Matrices &mine, const std::vector<int> &order)
        : places(inverse_of(order))
        , matrices(gather(mine, places))
        , stiffness(matrices)
      {
        ranks::on_first([&] { cholesky.emplace(matrices.starts, matrices.columns); });
      }

      double
      n_entries() const
      {
        return ranks::max(cholesky ? cholesky->n_entries() : 0);
      }

      OwnedVector
      stiffness_times(const OwnedVector &x) override
      {
        return on_whole(
          x, [&](std::vector<double> &whole) { whole = stiffness.times(std::move(whole)); });
      }

      void
      solve(const double s, const OwnedVector &b, OwnedVector &x) override
      {
        x = on_whole(b, [&](std::vector<double> &whole) { cholesky->solve(factor_for(s), whole); });
      }

      void
      solve_mass(const OwnedVector &b, OwnedVector &x) override
      {
        x = on_whole(b, [&](std::vector<double> &whole) {
          const Cholesky::Factor &factor   = factor_for(0);
          std::vector<double>     residual = whole;
          cholesky->solve(factor, whole);
          subtract_mass_times(whole, residual);
          cholesky->solve(factor, residual);
          std::transform(whole.begin(), whole.end(), residual.begin(), whole.begin(), std::plus());
        });
      }

    private:
      static std::vector<int>
      inverse_of(const std::vector<int> &order)
      {
        std::vector<int> places(order.size());
        for (int i = 0; i < int(order.size()); ++i)
          places[order[i]] = i;
        return places;
      }

      template <typename Work>
      OwnedVector
      on_whole(const OwnedVector &x, const Work &work)
      {
        std::vector<double> all = ranks::gather_on_first(x), whole(all.size());
        ranks::on_first([&] {
          for (std::size_t i = 0; i < all.size(); ++i)
            whole[places[i]] = all[i];
          work(whole);
          for (std::size_t i = 0; i < all.size(); ++i)
            all[i] = whole[places[i]];
        });
        OwnedVector result(x.size());
        ranks::scatter_from_first(all, result);
        return result;
      }

      void
      subtract_mass_times(const std::vector<double> &x, std::vector<double> &y) const
      {
        for (int row = 0; row < matrices.size(); ++row)
          for (int at = matrices.starts[row]; at < matrices.starts[row + 1]; ++at)
            {
              y[row] -= matrices.mass[at] * x[matrices.columns[at]];
              y[matrices.columns[at]] -=
                matrices.columns[at] != row ? matrices.mass[at] * x[row] : 0;
            }
      }

      const Cholesky::Factor &
      factor_for(const double s)
      {
        const auto known = std::find_if(factors.begin(), factors.end(), [&](const auto &entry) {
          return std::abs(entry.first - s) <= 1e-12 * s;
        });
        if (known != factors.end())
          factors.splice(factors.begin(), factors, known);
        else
          {
            while (factors.size() > 11 ||
                   (factors.size() > 1 &&
                    double(factors.size() + 1) * cholesky->n_entries() > entries_to_keep))
              factors.pop_back();
            std::vector<double> values(matrices.mass.size());
            for (std::size_t i = 0; i < values.size(); ++i)
              values[i] = matrices.mass[i] + s * matrices.stiffness[i];
            factors.emplace_front(s, cholesky->factor(values));
          }
        return factors.front().second;
      }

      std::vector<int>                               places;
      Matrices                                       matrices;
      Stiffness                                      stiffness;
      std::optional<Cholesky>                        cholesky;
      std::list<std::pair<double, Cholesky::Factor>> factors;
    };
  } // namespace

  std::unique_ptr<LinearSystem>
  make_direct_system(const Matrices &matrices, const Space &space, const double most_entries)
  {
    auto system = std::make_unique<DirectSystem>(matrices, space.basis().canonical_order());
    return system->n_entries() <= most_entries ? std::move(system) : nullptr;
  }
} // namespace saiga
