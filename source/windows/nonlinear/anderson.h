#pragma once

#include <deque>
#include <optional>

#include "vector_sums.h"

namespace saiga
{
  /// Anderson's mixing for A u + g(u) = b, where A is symmetric and has a factor. The unknown is
  /// the load that is assumed for g, and u follows from it. A plain iteration would diverge where
  /// latent heat makes g steeper than A. Residuals are measured with the inverse of A, in which
  /// the functions of small cut cells count as little as they matter.
  class Anderson
  {
  public:
    using Vector = std::vector<float>;

    /// Moves on to the next @p assumed load and its @p values. For the present ones, the
    /// @p residual is g less that load, and the @p correction is A⁻¹ times the residual.
    void
    advance(Vector residual, Vector correction, Vector &assumed, Vector &values)
    {
      // More differences than these are too old to help, since g is not linear.
      constexpr std::size_t depth = 5;
      // A difference is dropped if less than this share of its squared norm is new.
      constexpr double least_novelty = 1e-5;

      Iterate    now{std::move(residual), std::move(correction), assumed, values};
      const auto project_out = [&](Iterate &iterate) {
        for (const auto &[difference, square] : differences)
          iterate.subtract(float(dot(iterate.residual, difference.correction) / square),
                           difference);
      };

      if (last)
        {
          if (differences.size() == depth)
            differences.pop_front();
          last->subtract(1, now);
          const double whole = dot(last->residual, last->correction);
          project_out(*last);
          if (const double square = dot(last->residual, last->correction);
              square > least_novelty * whole && whole > 0)
            differences.emplace_back(std::move(*last), square);
        }
      last = now;

      project_out(now);
      assumed = std::move(now.assumed);
      values  = std::move(now.values);
      add(1, now.residual, assumed);
      add(-1, now.correction, values);
    }

  private:
    /// An iterate, or the difference of two.
    struct Iterate
    {
      Vector residual, correction, assumed, values;

      void
      subtract(const float factor, const Iterate &other)
      {
        for (const auto member :
             {&Iterate::residual, &Iterate::correction, &Iterate::assumed, &Iterate::values})
          add(-factor, other.*member, this->*member);
      }
    };

    /// The differences are orthogonal, and have these squared norms.
    std::deque<std::pair<Iterate, double>> differences;
    std::optional<Iterate>                 last;
  };
} // namespace saiga
