#pragma once

#include <saiga/analytic/material.h>
#include <saiga/geometry/stack.h>
#include <saiga/scan/pulse_trains.h>

namespace saiga
{
  /// A piece of a move, as a continuous source of heat.
  struct Stroke
  {
    Move move;

    /// The beam's size and shape. Its energy is that of one second.
    Pulse source;

    /// The share of its heat that arises inside the part.
    float inside = 1;

    /// In s: when the beam last came on or jumped.
    double lit_since = 0;

    /// The depth over the width of a lone track of its setting, if that has been worked out.
    float aspect = 0;

    /// In J: what is absorbed from `lit_since` until the beam goes off or jumps.
    float stretch_energy = 0;
  };

  /// The moves between two times, in the order of their starts.
  std::vector<Stroke>
  strokes_between(const PulseTrains &trains, double start, double end);

  /// The plan of a @p box, at the height 0, with a @p margin around it.
  inline Box
  widened(const Box &box, const double margin)
  {
    return {{box.lower.x - margin, box.lower.y - margin},
            {box.upper.x + margin, box.upper.y + margin}};
  }

  /// The pieces of some @p strokes that lie in a @p box, seen from above, in the order of their
  /// starts.
  std::vector<Stroke>
  strokes_within(const std::vector<Stroke> &strokes, const Box &box);

  /// Cuts the @p strokes on the @p top of a @p stack where Stroke::inside changes, and sets it to
  /// a few percent. Each wall counts as flat for that.
  std::vector<Stroke>
  cut_at_walls(const std::vector<Stroke> &strokes, const Stack &stack, double top);

  /// The σ of a round Gaussian that is as wide as a @p source, whatever its shape. In m.
  double
  width_sigma(const Pulse &source);

  /// The extent of a pool's cross-section, in m.
  struct PoolSection
  {
    double half_width, depth;
  };

  /// A rough closed form for a steady track of a @p source, to size cells by. A beam that melts
  /// little or nothing gets the size of its hot spot.
  PoolSection
  rough_pool(const Pulse &source, const Material &material);

  /// The geometric mean of that over some @p strokes, with their energy as the weight. Light that
  /// is too brief for a steady pool counts with what its energy can melt.
  PoolSection
  typical_pool(const std::vector<Stroke> &strokes, const Material &material);
} // namespace saiga
