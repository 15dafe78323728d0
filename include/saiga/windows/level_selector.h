#pragma once

#include <saiga/windows/loads/near_heat.h>
#include <saiga/windows/time_stepping/time_slab.h>

#include <mutex>

namespace saiga
{
  /// What a time slab needs to show a box of space and time: T̃ from few pulses, and the level for
  /// each place and time. The box is cut up, when first asked, until its pieces fit their levels.
  class LevelSelector
  {
  public:
    /// The error is to stay within the accuracy's share of the Kirchhoff @p rise, or of half of T̃
    /// where that is more. With a @p beam for the same times, T̃ is that beam's.
    LevelSelector(const TimeSlab       &slab,
                  const SpaceTimeBox   &box,
                  double                rise,
                  const ContinuousBeam *beam = nullptr);

    const TimeSlab &slab;
    const NearHeat  heat;

    /// A place, and the finest level that may be solved there.
    struct Site
    {
      Vec3     point;
      Location location;
      int      finest = std::numeric_limits<int>::max();
      /// Whether a spot would have taken a finer one. Once that is known, nobody asks again.
      bool is_short = false;
    };

    /// T̂ there. It is good from the spot's start to its end.
    std::optional<LocalCorrection>
    spot(Site &site, double time, bool is_loose = false) const;

    /// A loose spot may err this many times as much.
    static constexpr double looseness = 12;

  private:
    struct Piece : SpaceTimeBox
    {
      const Piece *parent = nullptr;
      int          level  = 0;
      /// In K: the rise that its level was chosen for. That is more than the look's where T̃ is.
      double scale = 0;
      /// The level for the look's own rise.
      int strict_level = 0;
      /// For loose spots, or -1 until one is asked for.
      mutable std::atomic<int> loose_level = -1;

      enum class Cut
      {
        none,
        in_space,
        in_time
      } cut = Cut::none;

      struct Child
      {
        std::once_flag         once;
        std::unique_ptr<Piece> piece;
      };

      mutable std::array<Child, 8> children{};
    };

    void
    judge(Piece &piece, std::optional<int> enough) const;

    int
    loose_level(const Piece &piece) const;

    /// The share of the temperature at a point that the inner edges nearby may put wrong.
    double
    exposure(const Vec3 &point, int level) const;

    /// The rule knows the laser at flat walls only. Near an inner edge, and where the Conditions
    /// may be too sharp for a level, finer levels are solved until two agree within the @p
    /// tolerance, in K. Returns whether either is the case.
    bool
    descend(LocalCorrection &spot, Site &site, double time, double tolerance) const;

    /// The rule does not know where the metal melts. So where the properties vary, finer levels are
    /// solved until one is near enough to its parent to be within the @p tolerance. Returns whether
    /// a finer tolerance might take a finer level.
    bool
    follow_excess(LocalCorrection &spot, Site &site, double time, double tolerance) const;

    /// TimeSlab::spot() on a @p level, or on the finest of the @p site.
    std::optional<LocalCorrection>
    solved(int level, Site &site, double time) const;

    const Piece &
    piece_at(const Vec3 &point, double time) const;

    double rise;

    /// The finest level that an alloy's excess may ask for. Only a look at a single point can
    /// afford to go beyond the pool's.
    int last_for_excess;

    Piece root;
  };
} // namespace saiga
