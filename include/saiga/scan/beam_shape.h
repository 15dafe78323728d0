/// @file
/// The plugin interface for the shape of the beam.

#pragma once

#include <saiga/base/registry.h>

namespace saiga
{
  /// One round Gaussian in the intensity of a beam.
  struct Spot
  {
    /// Its centre, from that of the beam, in m. The z is 0.
    Vec3 offset;

    /// Where it has fallen to 1/e², in m. That is twice its standard deviation.
    double radius;

    /// Its share of the beam's power.
    double share;
  };

  /// The interface of a plugin that gives the beam's intensity on the top, as a sum of Gaussians.
  /// Each has the closed-form field of a round pulse. Register a derived class with Registry, and
  /// the parameter `Laser/Shape` can choose it. Its own parameters belong in a subsection of
  /// `Laser` that has its name.
  class BeamShape
  {
  public:
    /// Lets a plugin be destroyed through this interface.
    virtual ~BeamShape() = default;

    /// The Gaussians of a beam whose `Spot radius` is @p spot_radius, in m. Their shares add up to
    /// 1. Any thread may ask.
    ///
    /// Their sum need only be right once heat has smoothed it with a Gaussian whose standard
    /// deviation is @p blur, in m. Few spots then do, and each costs as much as a whole round beam.
    virtual std::vector<Spot>
    spots(double spot_radius, double blur) const = 0;
  };

  /// Appends to @p spots those that stand for a Gaussian of the standard deviation @p sigma which
  /// is swept around a circle of the @p radius. It has a @p share of the power. The sum is good to
  /// 0.2 % of its peak after the @p blur of BeamShape::spots(). All lengths are in m.
  void
  append_ring(double radius, double sigma, double share, double blur, std::vector<Spot> &spots);
} // namespace saiga
