#include <saiga/algebra/cholesky.h>
#include <saiga/base/ranks.h>

#include "factored_system.h"
#include "shared_factor.h"
#include "stiffness.h"

namespace saiga
{
  namespace
  {
    /// The system of the unknowns that ranks share is dense, and every rank factors it. With this
    /// many, that takes some seconds and up to 1 GB.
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
    class DividedSystem : public FactoredSystem
    {
    public:
      DividedSystem(const Matrices &mine, Numbering given, const NumberRange owned)
        : owned(owned)
        , numbering(std::move(given))
        , local(numbering.renumbered(mine))
        , stiffness(local)
        , cholesky(local.starts, local.columns, n_last())
        , n_entries(ranks::max(cholesky.n_entries()) +
                    SharedFactor::size_in_floats(numbering.n_shared))
      {}

      double
      size() const
      {
        return n_entries;
      }

      OwnedVector
      stiffness_times(const OwnedVector &x) override
      {
        return summed(stiffness.times(with_ghosts(x)));
      }

      void
      solve(const double s, const OwnedVector &b, OwnedVector &x) override
      {
        const Factors &factors = cache.get(
          s, local, n_entries, [&](std::vector<double> &values) { return factor(values); });
        std::vector<double> mine = with_zero_ghosts(b);
        cholesky.solve(factors.own, mine, [&](std::vector<double> &last) {
          on_shared(last, [&](std::vector<double> &shared) { factors.shared.solve(shared); });
        });
        x = owned_part(mine);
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

      OwnedVector
      mass_times(const OwnedVector &x) override
      {
        return summed(local.times(local.mass, with_ghosts(x)));
      }

      /// A ghost is an unknown that we touch and another rank owns.
      std::vector<double>
      with_zero_ghosts(const OwnedVector &x) const
      {
        std::vector<double> mine(numbering.dofs.size());
        for (std::size_t i = 0; i < mine.size(); ++i)
          if (owned.contains(numbering.dofs[i]))
            mine[i] = x[numbering.dofs[i] - owned.begin];
        return mine;
      }

      std::vector<double>
      with_ghosts(const OwnedVector &x) const
      {
        std::vector<double> mine = with_zero_ghosts(x);
        on_shared(mine, [](std::vector<double> &shared) { ranks::sum(shared); });
        return mine;
      }

      /// Whoever owns an unknown also touches it.
      OwnedVector
      owned_part(const std::vector<double> &mine) const
      {
        OwnedVector x(owned.size());
        for (std::size_t i = 0; i < mine.size(); ++i)
          if (owned.contains(numbering.dofs[i]))
            x[numbering.dofs[i] - owned.begin] = mine[i];
        return x;
      }

      OwnedVector
      summed(std::vector<double> mine) const
      {
        on_shared(mine, [](std::vector<double> &shared) { ranks::sum(shared); });
        return owned_part(mine);
      }

      /// Lets @p work change the last entries of @p mine, in a vector over all shared unknowns.
      template <typename Work>
      void
      on_shared(std::vector<double> &mine, const Work &work) const
      {
        double *const       last = mine.data() + mine.size() - n_last();
        std::vector<double> shared(numbering.n_shared);
        for (int i = 0; i < n_last(); ++i)
          shared[numbering.shared[i]] = last[i];
        work(shared);
        for (int i = 0; i < n_last(); ++i)
          last[i] = shared[numbering.shared[i]];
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
