/// @file
/// The kinds of boundary conditions.

#pragma once

#include <saiga/space/boundary_id.h>

#include <memory>
#include <optional>

namespace dealii
{
  template <int dim, typename RangeNumberType>
  class Function;
}

namespace saiga
{
  /// A `dealii::Function<3>` of the place, in m, and of the time, in s. saiga calls its set_time()
  /// and then its value_list(), from one thread at a time. It must give the same values on all
  /// ranks.
  using FunctionPointer = std::shared_ptr<dealii::Function<3, double>>;

  /// What holds for the temperature T on one piece of the surface. The library takes the laser's
  /// closed-form field T̃ from it, and leaves the rest as the condition of the correction T̂.
  class BoundaryCondition
  {
  public:
    virtual ~BoundaryCondition() = default;

    /// Whether the data is a temperature (Dirichlet), and not a heat flux (Neumann).
    virtual bool
    fixes_temperature() const = 0;

    /// The data. Each kind of condition says what a null pointer means.
    const FunctionPointer data;

  protected:
    /// Keeps the @p data.
    explicit BoundaryCondition(FunctionPointer data)
      : data(std::move(data))
    {}
  };

  /// The Neumann condition k ∂T/∂n = q, where n is the outward normal.
  class HeatFlux final : public BoundaryCondition
  {
  public:
    /// The @p flux q is in W/m², and heats the part where it is positive. A function with three
    /// components is a vector such as k ∇T, and q is its product with n. Without a function, the
    /// surface is adiabatic.
    explicit HeatFlux(FunctionPointer flux = nullptr)
      : BoundaryCondition(std::move(flux))
    {}

    bool
    fixes_temperature() const override
    {
      return false;
    }
  };

  /// The Robin condition k ∂T/∂n = q - h (T - T∞), for heat that the gas and the powder take. It
  /// is for the walls and the top.
  class HeatTransfer final : public BoundaryCondition
  {
  public:
    /// Sets the members of the same names. The @p flux q is that of HeatFlux.
    explicit HeatTransfer(const double                coefficient,
                          const std::optional<double> ambient = std::nullopt,
                          FunctionPointer             flux    = nullptr)
      : BoundaryCondition(std::move(flux))
      , coefficient(coefficient)
      , ambient(ambient)
    {}

    bool
    fixes_temperature() const override
    {
      return false;
    }

    /// h, in W/(m² K).
    const double coefficient;

    /// T∞, in K. Without one, it is `Material/Platform temperature`.
    const std::optional<double> ambient;
  };

  /// The Dirichlet condition T = g.
  class FixedTemperature final : public BoundaryCondition
  {
  public:
    /// The @p temperature g is in K. Without a function, it is `Material/Platform temperature`.
    explicit FixedTemperature(FunctionPointer temperature = nullptr)
      : BoundaryCondition(std::move(temperature))
    {}

    bool
    fixes_temperature() const override
    {
      return true;
    }
  };
} // namespace saiga
