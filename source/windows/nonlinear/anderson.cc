#include "anderson.h"

#include "vector_sums.h"

namespace saiga
{
  namespace
  {
    /// More differences than these are too old to help, since g is not linear.
    constexpr std::size_t depth = 5;

    /// A difference is dropped if less than this share of its squared norm is new.
    constexpr double least_novelty = 1e-5;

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
} // namespace saiga
