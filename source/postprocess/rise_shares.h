#pragma once

/// An output names a rise in temperature, and is computed to Discretization/Accuracy times that.
/// These shares are those that several files must agree on.
namespace saiga
{
  /// A probe names this share of its peak rise. One point is cheap, so it can afford the margin.
  constexpr double probe_share_of_peak = 0.4;

  /// A picture names this share of the liquidus's rise. Its colours reach up to the melt, so it
  /// need not be right to a fraction of a kelvin.
  constexpr double picture_share_of_liquidus = 0.5;

  /// A rough reading, which solves no window, has at least this share of the true rise. It may lack
  /// the heat that the walls give back, which is up to three quarters in a corner.
  constexpr double least_share_of_rough_reading = 0.25;
} // namespace saiga
