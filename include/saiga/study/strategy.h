#pragma once

#include <saiga/base/parameters.h>

namespace saiga
{
  /// One way to refine, as an entry of `Study/Refinements` names it.
  struct Strategy
  {
    /// Reads a refinement, or "adaptive" and an indicator. Refuses anything else.
    Strategy(const std::string &entry, const Parameters &parameters);

    bool
    is_adaptive() const
    {
      return refinement == "adaptive";
    }

    /// Such as "local" or "adaptive residual".
    std::string
    name() const;

    /// The name as a part of a file's name.
    std::string
    file_stem() const;

    /// Sets the refinement and the indicator.
    void
    apply_to(Parameters &parameters) const;

    std::string refinement;
    /// Empty for that of `Discretization/Indicator`.
    std::string indicator;
  };
} // namespace saiga
