#pragma once

#include <saiga/conditions/conditions.h>
#include <saiga/conditions/expression.h>
#include <saiga/conditions/timeline.h>

#include <optional>

namespace saiga
{
  class Part;

  /// The Conditions of one run as the solvers need them: checked, and sampled for how quickly they
  /// vary in space and time. A fixed temperature is a Kirchhoff rise above the material's platform
  /// temperature T_c, and the initial one is the enthalpy above that, over ρc. With constant
  /// properties both are the temperature less T_c.
  class Forcing
  {
  public:
    /// The default conditions, under which the laser alone heats the part.
    Forcing() = default;

    /// What the conditions are sampled for.
    struct Run
    {
      const Part     &part;
      bool            has_layers;
      const Material &material;
      double          end_time, pulse_interval, accuracy;
    };

    /// Throws an InputError for conditions that cannot be solved with.
    Forcing(const Conditions &conditions, const Run &run);

    /// A Forcing() that lasts.
    static const Forcing &
    none();

    /// One of the functions.
    struct Term
    {
      DataFunction function;
      /// Where it was sampled.
      std::vector<Vec3> points;
      Timeline          timeline;
      /// In m: the σ of a Gaussian that is as sharp as the function is anywhere.
      double length;
      /// Whether it is a scalar that depends on the time alone.
      bool is_uniform;
    };

    /// Each is empty where the datum is zero, or for a temperature T_c.
    std::optional<Term>                                  initial, source;
    std::array<std::optional<Term>, boundary_ids::count> boundaries;

    /// A HeatTransfer, with its T∞ less T_c.
    struct Transfer
    {
      double coefficient = 0, ambient_rise = 0;
    };

    std::array<Transfer, boundary_ids::count> transfers{};

    bool
    loses_heat() const
    {
      return transfers[boundary_ids::walls].coefficient > 0 ||
             transfers[boundary_ids::top].coefficient > 0;
    }

    bool
    fixes_temperature(const BoundaryId id) const
    {
      return is_fixed[id];
    }

    /// The bottom's term, if it is a temperature.
    const Term *
    platform() const;

    /// Whether these are the default conditions, but for the transfers.
    bool
    is_default() const;

    /// Whether the bottom, and it alone, has a temperature, which is the same all over.
    bool
    has_even_platform() const;

    /// That temperature less T_c. Before time 0 it is as it is then.
    double
    platform_rise(double time) const;

    /// The enthalpy that goes with it, over ρc.
    double
    platform_enthalpy(const double time) const
    {
      const double rise = platform_rise(time);
      return rise == 0 ? 0 : rise + material.excess_of(rise);
    }

    /// The mean of platform_rise() from @p start on.
    double
    mean_platform_rise(double start, double length) const;

    /// The least of Timeline::longest_step() for all terms, or infinity.
    double
    longest_step(double start, double end) const;

    bool
    has_jump(double start, double end) const;

    /// The least Term::length of the terms that keep acting, on a part that is built to a @p depth.
    double
    length(double depth) const;

    /// Roughly the heat that the terms move in a @p part up to a @p time, in J, with gains and
    /// losses counted alike. The @p capacity is ρc.
    double
    gross_heat(const Part &part, double capacity, double time) const;

    /// Sums that tell whether other conditions were the same up to a @p time. None for the default
    /// conditions.
    std::vector<double>
    fingerprint(double time) const;

  private:
    std::vector<const Term *>
    terms() const;

    Material                              material;
    std::array<bool, boundary_ids::count> is_fixed{false, true, false};
    /// The even platform's rise at the sample times of each piece of its timeline.
    std::vector<Timeline::Weights> platform_samples;
  };
} // namespace saiga
