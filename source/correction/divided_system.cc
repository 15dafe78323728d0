#include <saiga/base/ranks.h>
#include <saiga/correction/cholesky.h>
#include <saiga/correction/linear_system.h>

#include "factor_cache.h"
#include "shared_factor.h"
#include "stiffness.h"

namespace saiga
{
  namespace
  {
    /// The system of the unknowns that ranks share is dense, and every rank factors it.
    constexpr int most_shared = 8000;

    /// The unknowns that this rank's cells touch: first those that no other rank's do.
    struct Numbering
    {
      explicit Numbering(const Matrices &mine)
      {
        std::vector<double> users(mine.size());
        for (int row = 0; row < mine.size(); ++row)
          users[row] = mine.starts[row + 1] > mine.starts[row] ? 1 : 0;
        const std::vector<double> is_mine = users;
        ranks::sum(users);
        for (int row = 0; row < mine.size(); ++row)
          if (users[row] == 1 && is_mine[row] != 0)
            dofs.push_back(row);
        for (int row = 0; row < mine.size(); ++row)
          if (users[row] > 1)
            {
              if (is_mine[row] != 0)
                {
                  dofs.push_back(row);
                  shared.push_back(n_shared);
                }
              ++n_shared;
            }
      }

      Matrices
      renumbered(const Matrices &mine) const
      {
        std::vector<int> places(mine.size());
        for (int i = 0; i < int(dofs.size()); ++i)
          places[dofs[i]] = i;
        std::vector<std::vector<std::pair<int, int>>> rows(dofs.size());
        for (const int row : dofs)
          for (int at = mine.starts[row]; at < mine.starts[row + 1]; ++at)
            rows[std::max(places[row], places[mine.columns[at]])].emplace_back(
              std::min(places[row], places[mine.columns[at]]), at);
        Matrices local{{0}, {}, {}, {}};
        for (auto &row : rows)
          {
            std::sort(row.begin(), row.end());
            for (const auto &[column, at] : row)
              {
                local.columns.push_back(column);
                local.mass.push_back(mine.mass[at]);
                local.stiffness.push_back(mine.stiffness[at]);
              }
            local.starts.push_back(int(local.columns.size()));
          }
        return local;
      }

      std::vector<int> dofs;
      /// The places of our last unknowns among all shared ones.
      std::vector<int> shared;
      int              n_shared = 0;
    };

    /// Substructuring: each rank factors its own cells' matrix with the shared unknowns last. The
    /// last blocks of those factors give the Schur complement for the shared unknowns.
    class DividedSystem : public LinearSystem
    {
    public:
      DividedSystem(const Matrices &mine, Numbering given, const NumberRange owned)
        : n_dofs(mine.size())
        , owned(owned)
        , numbering(std::move(given))
        , local(numbering.renumbered(mine))
        , stiffness(local)
        , cholesky(local.starts, local.columns, n_last())
        , n_entries(ranks::max(cholesky.n_entries()) +
                    0.5 * numbering.n_shared * numbering.n_shared / ranks::count())
      {}

      double
      size() const
      {
        return n_entries;
      }

      OwnedVector
      stiffness_times(const OwnedVector &x) override
      {
        return summed(stiffness.times(restricted(x, false)));
      }

      void
      solve(const double s, const OwnedVector &b, OwnedVector &x) override
      {
        const Factors &factors = cache.get(
          s, local, n_entries, [&](std::vector<double> &values) { return factor(values); });
        std::vector<double> mine = restricted(b, true);
        cholesky.solve(
          factors.own, mine, [&](std::vector<double> &last) { solve_shared(factors, last); });
        for (std::size_t i = 0; i < mine.size(); ++i) // whoever owns an unknown also touches it
          if (owned.contains(numbering.dofs[i]))
            x[numbering.dofs[i] - owned.begin] = mine[i];
      }

      void
      solve_mass(const OwnedVector &b, OwnedVector &x) override
      {
        solve(0, b, x);
        OwnedVector residual = summed(local.times(local.mass, restricted(x, false))),
                    step(x.size());
        std::transform(b.begin(), b.end(), residual.begin(), residual.begin(), std::minus());
        solve(0, residual, step);
        std::transform(x.begin(), x.end(), step.begin(), x.begin(), std::plus());
      }

    private:
      struct Factors
      {
        Cholesky::Factor own;
        SharedFactor     shared;
      };

      int
      n_last() const
      {
        return int(numbering.shared.size());
      }

      std::vector<double>
      restricted(const OwnedVector &x, const bool only_owned) const
      {
        const std::vector<double> all =
          only_owned ? std::vector<double>() : ranks::gather_on_all(x);
        std::vector<double> mine(numbering.dofs.size());
        for (std::size_t i = 0; i < mine.size(); ++i)
          if (const int dof = numbering.dofs[i]; owned.contains(dof) || !only_owned)
            mine[i] = only_owned ? x[dof - owned.begin] : all[dof];
        return mine;
      }

      OwnedVector
      summed(const std::vector<double> &mine) const
      {
        std::vector<double> all(n_dofs);
        for (std::size_t i = 0; i < mine.size(); ++i)
          all[numbering.dofs[i]] = mine[i];
        return ranks::sum_and_scatter(std::move(all), owned.size());
      }

      Factors
      factor(std::vector<double> &values)
      {
        // On our cells alone the shared functions may be dependent, so their diagonal is doubled
        // for the factor, and that is taken back from the Schur complement.
        const int           m = n_last(), n = numbering.n_shared;
        std::vector<double> share(std::size_t(n) * n);
        const auto          entry = [&](const int i, const int j) -> double          &{
          return share[std::size_t(numbering.shared[j]) * n + numbering.shared[i]];
        };
        for (int i = 0; i < m; ++i)
          {
            double &diagonal = values[local.starts[local.size() - m + i + 1] - 1];
            entry(i, i)      = -diagonal;
            diagonal *= 2;
          }
        Cholesky::Factor own;
        ranks::fail_together([&] {
          own                             = cholesky.factor(values);
          const std::vector<double> schur = cholesky.schur_complement();
          for (int j = 0; j < m; ++j)
            for (int i = j; i < m; ++i)
              entry(i, j) += schur[std::size_t(j) * m + i];
        });
        return {std::move(own), SharedFactor(std::move(share), n)};
      }

      void
      solve_shared(const Factors &factors, std::vector<double> &last) const
      {
        std::vector<double> all(numbering.n_shared);
        for (int i = 0; i < n_last(); ++i)
          all[numbering.shared[i]] = last[i];
        factors.shared.solve(all);
        for (int i = 0; i < n_last(); ++i)
          last[i] = all[numbering.shared[i]];
      }

      int                  n_dofs;
      NumberRange          owned;
      Numbering            numbering;
      Matrices             local;
      Stiffness            stiffness;
      Cholesky             cholesky;
      double               n_entries;
      FactorCache<Factors> cache;
    };
  } // namespace

  std::unique_ptr<LinearSystem>
  make_divided_system(const Matrices &matrices, const NumberRange owned, const double most_entries)
  {
    Numbering  numbering(matrices);
    const bool is_degenerate =
      numbering.shared.empty() || numbering.shared.size() == numbering.dofs.size();
    if (numbering.n_shared > most_shared || ranks::max(is_degenerate ? 1 : 0) > 0)
      return nullptr;
    auto system = std::make_unique<DividedSystem>(matrices, std::move(numbering), owned);
    return system->size() <= most_entries ? std::move(system) : nullptr;
  }
} // namespace saiga
