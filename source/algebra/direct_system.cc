#include <saiga/algebra/cholesky.h>
#include <saiga/base/ranks.h>
#include <saiga/base/threads.h>

#include <numeric>
#include <optional>

#include "factored_system.h"
#include "stiffness.h"

namespace saiga
{
  namespace
  {
    /// Sorting one row is too little work to hand to a thread.
    constexpr std::size_t rows_per_task = 256;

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
      parallel_for(entries.size(), rows_per_task, [&](const std::size_t row) {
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

    /// Works in an order of the unknowns that does not depend on the ranks, and so rounds alike on
    /// any number of them.
    class DirectSystem : public FactoredSystem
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

    private:
      OwnedVector
      mass_times(const OwnedVector &x) override
      {
        return on_whole(
          x, [&](std::vector<double> &whole) { whole = matrices.times(matrices.mass, whole); });
      }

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

      const Cholesky::Factor &
      factor_for(const double s)
      {
        return factors.get(
          s, matrices, cholesky->n_entries(), [&](const std::vector<double> &values) {
            return cholesky->factor(values);
          });
      }

      std::vector<int>              places;
      Matrices                      matrices;
      Stiffness                     stiffness;
      std::optional<Cholesky>       cholesky;
      FactorCache<Cholesky::Factor> factors;
    };
  } // namespace

  std::unique_ptr<LinearSystem>
  make_direct_system(const Matrices         &matrices,
                     const std::vector<int> &order,
                     const double            most_entries)
  {
    auto system = std::make_unique<DirectSystem>(matrices, order);
    return system->n_entries() <= most_entries ? std::move(system) : nullptr;
  }
} // namespace saiga
