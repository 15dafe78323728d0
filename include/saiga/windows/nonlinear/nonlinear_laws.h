#pragma once

#include <saiga/analytic/material.h>
#include <saiga/conditions/forcing.h>
#include <saiga/windows/nonlinear/curve.h>

namespace saiga
{
  /// The loads that depend on the temperature, as functions of the Kirchhoff rise w: the excess N
  /// of a material whose properties vary, and the heat that the surroundings take.
  struct NonlinearLaws
  {
    /// For an @p accuracy as Discretization has it.
    NonlinearLaws(const Material &material, const Forcing &forcing, double accuracy);

    /// Whether there are any.
    explicit operator bool() const
    {
      return excess || temperature;
    }

    /// N(w), if the properties vary.
    std::optional<Curve> excess;

    /// The largest share of w that N makes up, to twice the liquidus's rise.
    double strength = 0;

    /// T(w) - T_c, if any surface loses heat.
    std::optional<Curve> temperature;

    /// The flux that leaves a surface is k · per_length · (T - T_c - ambient).
    struct Loss
    {
      double per_length = 0, ambient = 0;
    };

    Loss walls, top;

    /// Whether the surroundings would warm or cool a part that is at T_c.
    bool
    has_ambient() const
    {
      return walls.ambient != 0 || top.ambient != 0;
    }
  };
} // namespace saiga
