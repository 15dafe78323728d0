#include <saiga/base/ranks.h>
#include <saiga/correction/cholesky.h>
#include <saiga/correction/linear_system.h>

#include <list>

namespace saiga
{
  namespace
  {
    /// Factors that were used longest ago go when all together pass this many entries.
    constexpr double entries_to_keep = 2.5e8;

    /// The sum of all ranks' shares, on the first.
    Matrices gather(const Matrices &mine)
    {
      const std::vector<int> starts = ranks::gather_on_first(mine.starts), columns = ranks::gather_on_first(mine.columns);
      const std::vector<double> mass = ranks::gather_on_first(mine.mass), stiffness = ranks::gather_on_first(mine.stiffness);
      Matrices sum{{0}, {}, {}, {}};
      std::vector<std::pair<int, std::size_t>> entries; // a column, and where its values are
      for (int row = 0; row < mine.size() && ranks::is_first(); ++row)
        {
          entries.clear();
          for (std::size_t first = 0, offset = 0; first < starts.size(); offset += starts[first + mine.size()], first += mine.starts.size())
            for (std::size_t at = offset + starts[first + row]; at < offset + starts[first + row + 1]; ++at)
              entries.emplace_back(columns[at], at);
          std::sort(entries.begin(), entries.end());
          for (std::size_t e = 0; e < entries.size(); ++e)
            {
              if (e == 0 || entries[e].first != entries[e - 1].first)
                {
                  sum.columns.push_back(entries[e].first);
                  sum.mass.push_back(0);
                  sum.stiffness.push_back(0);
                }
              sum.mass.back() += mass[entries[e].second];
              sum.stiffness.back() += stiffness[entries[e].second];
            }
          sum.starts.push_back(int(sum.columns.size()));
        }
      return sum;
    }

    class DirectSystem : public LinearSystem
    {
    public:
      DirectSystem(Matrices matrices, std::unique_ptr<Cholesky> analysis) : matrices(std::move(matrices)), analysis(std::move(analysis)) {}

      OwnedVector mass_times(const OwnedVector &x) override
      {
        const std::vector<double> whole = ranks::gather_on_first(x);
        std::vector<double> product(whole.size());
        for (int row = 0; row < matrices.size(); ++row)
          {
            const int diagonal = matrices.starts[row + 1] - 1;
            double sum = matrices.mass[diagonal] * whole[row];
            for (int at = matrices.starts[row]; at < diagonal; ++at)
              {
                sum += matrices.mass[at] * whole[matrices.columns[at]];
                product[matrices.columns[at]] += matrices.mass[at] * whole[row];
              }
            product[row] += sum;
          }
        OwnedVector result(x.size());
        ranks::scatter_from_first(product, result);
        return result;
      }

      void solve(const double s, const OwnedVector &b, OwnedVector &x) override
      {
        std::vector<double> whole = ranks::gather_on_first(b);
        ranks::on_first([&] { factor_for(s).solve(whole); });
        ranks::scatter_from_first(whole, x);
      }

    private:
      const Cholesky::Factor &factor_for(const double s)
      {
        const auto known = std::find_if(factors.begin(), factors.end(), [&](const auto &entry) { return std::abs(entry.first - s) <= 1e-12 * s; });
        if (known != factors.end())
          factors.splice(factors.begin(), factors, known);
        else
          {
            while (factors.size() > 1 && double(factors.size() + 1) * analysis->n_entries() > entries_to_keep)
              factors.pop_back();
            std::vector<double> values(matrices.mass.size());
            for (std::size_t i = 0; i < values.size(); ++i)
              values[i] = matrices.mass[i] + s * matrices.stiffness[i];
            factors.emplace_front(s, analysis->factor(matrices.starts, matrices.columns, values));
          }
        return *factors.front().second;
      }

      Matrices matrices;
      std::unique_ptr<Cholesky> analysis;
      std::list<std::pair<double, std::unique_ptr<Cholesky::Factor>>> factors;
    };
  }

  std::unique_ptr<LinearSystem> make_direct_system(Matrices &matrices, const double most_entries)
  {
    Matrices gathered = ranks::count() > 1 ? gather(matrices) : Matrices();
    Matrices &whole = ranks::count() > 1 ? gathered : matrices;
    std::unique_ptr<Cholesky> analysis;
    ranks::on_first([&] { analysis = std::make_unique<Cholesky>(whole.starts, whole.columns); });
    if (ranks::max(analysis ? analysis->n_entries() : 0) > most_entries)
      return nullptr;
    return std::make_unique<DirectSystem>(std::move(whole), std::move(analysis));
  }
}
