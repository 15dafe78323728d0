#include "anderson.h"

#include <algorithm>
#include <array>

namespace saiga
{
  namespace
  {
    /// More differences than these are too old to help, since g is not linear.
    constexpr std::size_t depth = 5;

    /// After so many sweeps without a smaller residual, the mixing starts again with half the
    /// damping. Damped enough, the iteration converges for any g that rises with u.
    constexpr int   patience      = 5;
    constexpr float least_damping = 1.F / 256;

    /// A difference is dropped if less than this share of its squared norm is new.
    constexpr double least_novelty = 1e-5;

    /// Eight partial sums let the loop be vectorized. The vectors are padded to that.
    double
    dot(const Anderson::Vector &a, const Anderson::Vector &b)
    {
      std::array<float, 8> sums{};
      for (std::size_t i = 0; i < a.size(); i += sums.size())
        for (std::size_t lane = 0; lane < sums.size(); ++lane)
          sums[lane] += a[i + lane] * b[i + lane];

      double sum = 0;
      for (const float part : sums)
        sum += part;
      return sum;
    }

    void
    add(const float factor, const Anderson::Vector &from, Anderson::Vector &to)
    {
      for (std::size_t i = 0; i < to.size(); ++i)
        to[i] += factor * from[i];
    }
  } // namespace

  void
  Anderson::Iterate::subtract(const float factor, const Iterate &other)
  {
    for (const auto member :
         {&Iterate::residual, &Iterate::correction, &Iterate::assumed, &Iterate::values})
      add(-factor, other.*member, this->*member);
  }

  void
  Anderson::advance(Vector residual, Vector correction, Vector &assumed, Vector &values)
  {
    Iterate    now{std::move(residual), std::move(correction), assumed, values};
    const auto project_out = [&](Iterate &iterate) {
      for (const auto &[difference, square] : differences)
        iterate.subtract(float(dot(iterate.residual, difference.correction) / square), difference);
    };

    const double norm = dot(now.residual, now.correction);
    stalled           = !last || norm < best ? 0 : stalled + 1;
    if (stalled == patience)
      {
        differences.clear();
        last.reset();
        damping = std::max(damping / 2, least_damping);
        stalled = 0;
      }
    best = stalled == 0 ? norm : best;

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
    add(damping, now.residual, assumed);
    add(-damping, now.correction, values);
  }
} // namespace saiga
