/// @file
/// The temperature as a deal.II function.

#pragma once

#include <saiga/postprocess/scene.h>

#include <deal.II/base/function.h>

namespace saiga
{
  /// The temperature T = T̃ + T̂, in K, as a deal.II function. Give it to
  /// `VectorTools::interpolate()`, or evaluate it at your quadrature points. simulate() hands one
  /// out, and a Watcher can make one of its scene. Several threads may evaluate it at once.
  ///
  /// A point may lie outside the part by a thousandth of the part's diameter, since the faces of
  /// your mesh may cut across a curved wall. One that is further out, or above the layers that are
  /// built by then, makes value() and gradient() throw std::domain_error. contains() tells
  /// beforehand.
  class TemperatureFunction : public dealii::Function<3>
  {
  public:
    /// In K. At the default accuracy it allows an error of 1 K.
    static constexpr double default_rise = 100;

    /// The temperature at a @p time of the @p scene, which must outlive the function. With windows,
    /// the error is kept to the share `Discretization/Accuracy` of the @p rise, in K, or of a
    /// point's own where that is far more.
    TemperatureFunction(const Scene &scene, double time, double rise = default_rise);

    /// Throws std::domain_error unless the @p time lies in the scene.
    void
    set_time(double time) override;

    /// Whether the part holds a @p point at this time.
    bool
    contains(const dealii::Point<3> &point) const;

    /// T at a @p point, in K.
    double
    value(const dealii::Point<3> &point, unsigned int component = 0) const override;

    /// ∇T at a @p point, in K/m.
    dealii::Tensor<1, 3>
    gradient(const dealii::Point<3> &point, unsigned int component = 0) const override;

  private:
    void
    look_at(double time);

    std::unique_ptr<Course>
    course(const dealii::Point<3> &point) const;

    const Scene          &scene;
    double                rise, tolerance;
    std::unique_ptr<View> view;
  };
} // namespace saiga
