#include <saiga/algebra/cholesky.h>
#include <saiga/algebra/linear_system.h>
#include <saiga/algebra/sum_over_ranks.h>
#include <saiga/base/lru_cache.h>
#include <saiga/base/ranks.h>
#include <saiga/base/system/machine.h>

#include <cmath>
#include <numeric>
#include <optional>

#include "shared_factor.h"
#include "stiffness.h"

namespace saiga
{
  namespace
  {
    /// The system of the unknowns that ranks share is dense, and every rank factors it. With this
    /// many, that takes some seconds and up to 1.5 GB.
    constexpr int most_shared = 8000;

    /// Steps are powers of two times the pulse interval, and a run comes back to few of them. Their
    /// factors are kept up to so many entries in all, which is 2.4 GB, or fewer where memory is
    /// short. Even then there is room for that of M and for two sizes of step, and for one to
    /// spare.
    constexpr double entries_to_keep = 6e8, least_factors = 4, most_factors = 12;

    /// The sum of all ranks' matrices on the first. The others get no entries.
    Matrices
    gather(const Matrices &mine)
    {
      std::vector<int> lengths(mine.starts.size());
      std::adjacent_difference(mine.starts.begin(), mine.starts.end(), lengths.begin());
      lengths.erase(lengths.begin());
      Matrices         stacked{{0},
                       ranks::gather_on_first(mine.columns),
                       ranks::gather_on_first(mine.mass),
                       ranks::gather_on_first(mine.stiffness)};
      std::vector<int> numbers;
      for (const int length : ranks::gather_on_first(lengths))
        {
          numbers.push_back(stacked.size() % mine.size());
          stacked.starts.push_back(stacked.starts.back() + length);
        }
      return stacked.renumbered(numbers, mine.size());
    }

    /// The unknowns that this rank's matrices touch: first those that no other rank's do.
    struct Numbering
    {
      Numbering(const Matrices &mine, const std::vector<int> &order)
        : owners(mine.owners())
        , places(mine.size())
      {
        std::vector<double> users(mine.size());
        for (int row = 0; row < mine.size(); ++row)
          users[row] = mine.touches(row) ? 1 : 0;
        ranks::sum(users);
        for (const bool is_shared : {false, true})
          for (const int row : order)
            if ((users[row] > 1) == is_shared)
              {
                if (mine.touches(row))
                  {
                    places[row] = int(dofs.size());
                    dofs.push_back(row);
                    if (is_shared)
                      shared.push_back(n_shared);
                  }
                n_shared += int(is_shared);
              }
      }

      /// For each of all unknowns, Matrices::owners() and its number among ours.
      std::vector<int> owners, places;
      /// The reverse of that.
      std::vector<int> dofs;
      /// The places of our last unknowns among all shared ones.
      std::vector<int> shared;
      int              n_shared = 0;
    };

    /// Substructuring: each rank factors its own matrices with the shared unknowns last. The
    /// last blocks of those factors give the Schur complement for the shared unknowns.
    class DirectSystem : public LinearSystem
    {
    public:
      DirectSystem(const Matrices &mine, Numbering given)
        : numbering(std::move(given))
        , n_last(int(numbering.shared.size()))
        , own{numbering.dofs}
        , local(mine.renumbered(numbering.places, int(numbering.dofs.size())))
      {
        ranks::fail_together([&] {
          if (local.size() > 0)
            cholesky.emplace(local.starts, local.columns, n_last);
        });
        // An entry is a float, and the shared factor is a triangle of doubles over all ranks.
        n_entries = ranks::max(cholesky ? cholesky->n_entries : 0) +
                    std::pow(numbering.n_shared, 2) / ranks::count();
        const double least_budget = -ranks::max(-cache_budget(entries_to_keep));
        cache.emplace(LRUCache<Factors>::room_for(
          std::clamp(least_budget / n_entries, least_factors, most_factors)));
      }

      std::vector<double>
      stiffness_times(const std::vector<double> &x) override
      {
        if (!stiffness)
          stiffness.emplace(local);
        return summed(stiffness->times(own.part_of(x.data())));
      }

      void
      solve(const double s, const std::vector<double> &b, std::vector<double> &x) override
      {
        // Values of s that differ by rounding come from one size of step.
        const auto factors = cache->get(
          {s > 0 ? std::llround(1e10 * std::log(s)) : 0, int(s > 0), 0}, [&] { return factor(s); });
        const auto solve_shared = [&](std::vector<double> &last) {
          std::vector<double> shared(numbering.n_shared);
          for (int i = 0; i < n_last; ++i)
            shared[numbering.shared[i]] = last[i];
          factors->shared.solve(shared);
          for (int i = 0; i < n_last; ++i)
            last[i] = shared[numbering.shared[i]];
        };
        std::vector<double> mine = without_ghosts(own.part_of(b.data()));
        if (cholesky)
          cholesky->solve(factors->own, mine, solve_shared);
        else
          solve_shared(mine);
        x = summed(without_ghosts(std::move(mine)));
      }

      /// A second solve, for the residual, gives the digits that factors in single precision lack.
      void
      solve_mass(const std::vector<double> &b, std::vector<double> &x) override
      {
        solve(0, b, x);
        std::vector<double> residual = summed(local.times(local.mass, own.part_of(x.data()))), step;
        std::transform(b.begin(), b.end(), residual.begin(), residual.begin(), std::minus());
        solve(0, residual, step);
        std::transform(x.begin(), x.end(), step.begin(), x.begin(), std::plus());
      }

      /// Of the largest factor of a rank.
      double n_entries = 0;

    private:
      struct Factors
      {
        Cholesky::Factor own;
        SharedFactor     shared;
      };

      /// A ghost is an unknown that we touch and another rank owns.
      std::vector<double>
      without_ghosts(std::vector<double> mine) const
      {
        for (int i = local.size() - n_last, rank = ranks::mine(); i < local.size(); ++i)
          if (numbering.owners[numbering.dofs[i]] != rank)
            mine[i] = 0;
        return mine;
      }

      std::vector<double>
      summed(std::vector<double> mine) const
      {
        std::vector<double> all(numbering.places.size());
        own.add(std::move(mine), all.data());
        return all;
      }

      Factors
      factor(const double s)
      {
        std::vector<double> values = local.mass;
        for (std::size_t i = 0; i < values.size(); ++i)
          values[i] += s * local.stiffness[i];

        // On our cells alone the shared functions may be dependent, so their diagonal is doubled
        // for the factor, and that is taken back from the Schur complement.
        const int           m = n_last, n = numbering.n_shared;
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
        Cholesky::Factor mine;
        ranks::fail_together([&] {
          if (!cholesky)
            return;
          mine                            = cholesky->factor(values);
          const std::vector<double> schur = std::move(mine.schur_complement);
          for (int j = 0; j < m; ++j)
            for (int i = j; i < m; ++i)
              entry(i, j) += schur[std::size_t(j) * m + i];
        });
        return {std::move(mine), SharedFactor(std::move(share), n)};
      }

      Numbering    numbering;
      int          n_last;
      SumOverRanks own;
      Matrices     local;
      /// None on a rank without entries.
      std::optional<Cholesky>          cholesky;
      std::optional<Stiffness>         stiffness;
      std::optional<LRUCache<Factors>> cache;
    };
  } // namespace

  std::unique_ptr<LinearSystem>
  make_direct_system(const Matrices         &matrices,
                     const std::vector<int> &order,
                     const bool              is_divided,
                     const double            most_entries)
  {
    if (!is_divided && ranks::count() > 1)
      return make_direct_system(gather(matrices), order, true, most_entries);
    Numbering  numbering(matrices, order);
    const bool shares_all =
      !numbering.dofs.empty() && numbering.shared.size() == numbering.dofs.size();
    if (numbering.n_shared > most_shared || ranks::max(shares_all ? 1 : 0) > 0)
      return nullptr;
    auto system = std::make_unique<DirectSystem>(matrices, std::move(numbering));
    return system->n_entries <= most_entries ? std::move(system) : nullptr;
  }
} // namespace saiga
