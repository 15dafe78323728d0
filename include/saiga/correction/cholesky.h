#pragma once

#include <memory>
#include <vector>

namespace saiga
{
  /// CHOLMOD's ordering of one pattern, which is the lower triangle in compressed rows.
  class Cholesky
  {
  public:
    Cholesky(const std::vector<int> &starts, const std::vector<int> &columns);
    ~Cholesky();

    class Factor
    {
    public:
      virtual ~Factor() = default;

      /// Replaces the right-hand side by the solution.
      virtual void solve(std::vector<double> &x) const = 0;
    };

    /// Of one factor.
    double n_entries() const;

    /// Throws std::runtime_error if the matrix is not positive definite, or memory runs out.
    std::unique_ptr<Factor> factor(const std::vector<int> &starts, const std::vector<int> &columns, const std::vector<double> &values);

    struct State;

  private:
    std::unique_ptr<State> state;
  };
}
