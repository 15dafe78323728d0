#include <saiga/windows/level_rule.h>
#include <saiga/windows/level_selector.h>

namespace saiga
{
  namespace
  {
    /// A piece may be this many R wide and steps long, which is half a tile and a quarter of a
    /// block.
    constexpr double most_width = 4, most_steps = 3;

    /// Right at an inner edge that is as large as the cells, a level errs by about this share.
    constexpr double error_at_edge = 0.12;

    /// Where the metal is this many times hotter than the rise that was asked for, its own rise
    /// sets the tolerance. Less would seldom spare a level.
    constexpr double worth_choosing_again = 1.5;

    /// A look at a single point in an alloy may halve the pool's cells this often. The kink at the
    /// melt's edge would otherwise ask for all levels.
    constexpr int levels_beyond_pool = 2;
  } // namespace

  LevelSelector::LevelSelector(const TimeSlab             &slab,
                               const SpaceTimeBox         &box,
                               const double                rise,
                               const ContinuousBeam *const beam)
    : slab(slab)
    , heat(slab.young, box, beam, slab.hierarchy.ramp(0))
    , rise(rise)
    , last_for_excess(
        std::min(slab.hierarchy.pool_level + (box.region.diameter() == 0 ? levels_beyond_pool : 0),
                 slab.hierarchy.levels.count() - 1))
    , root{box}
  {
    judge(root, std::nullopt);
  }

  void
  LevelSelector::judge(Piece &piece, const std::optional<int> enough) const
  {
    const Hierarchy &hierarchy = slab.hierarchy;
    const Vec3       size      = piece.region.size();
    const double     width     = std::max({size.x, size.y, size.z});
    const auto       choose    = [&](const double scale, const std::optional<int> most) {
      return level_for(slab, piece, hierarchy.scales.accuracy * scale, most, last_for_excess);
    };
    piece.scale = rise;
    piece.level = piece.strict_level = choose(rise, enough);
    if (piece.level == 0)
      return;

    // A piece that fits its level is small beside the heat, so its middle speaks for all of it.
    if (width > most_width * hierarchy.resolution(piece.level))
      piece.cut = Piece::Cut::in_space;
    else if (piece.end - piece.start > most_steps * hierarchy.step(piece.level))
      piece.cut = Piece::Cut::in_time;
    else if (const double own = 0.5 * std::min(heat.at(piece.region.center(), piece.start).value,
                                               heat.at(piece.region.center(), piece.end).value);
             own > worth_choosing_again * rise)
      piece.level = choose(piece.scale = own, piece.level);
  }

  const LevelSelector::Piece &
  LevelSelector::piece_at(const Vec3 &point, const double time) const
  {
    const Piece *piece = &root;
    while (piece->cut != Piece::Cut::none)
      {
        SpaceTimeBox part{piece->region, piece->start, piece->end};
        auto &[box, start, end] = part;
        int number              = 0;
        if (piece->cut == Piece::Cut::in_time)
          {
            const double quarter = (end - start) / 4;
            number               = std::clamp(int((time - start) / quarter), 0, 3);
            end                  = start + (number + 1) * quarter;
            start += number * quarter;
          }
        else
          for (int d = 0; d < 3; ++d)
            {
              const bool is_upper = point[d] >= box.center()[d];
              number |= int(is_upper) << d;
              box = box.half(d, is_upper);
            }

        Piece::Child &child = piece->children[number];
        std::call_once(child.once, [&] {
          child.piece.reset(new Piece{part, piece}); // NOLINT: it cannot be moved
          judge(*child.piece, piece->level);
        });
        piece = child.piece.get();
      }
    return *piece;
  }

  /// What is enough for a piece is enough for its children.
  int
  LevelSelector::loose_level(const Piece &piece) const
  {
    if (piece.level == 0)
      return 0;
    if (piece.loose_level < 0)
      {
        const int enough =
          std::min(piece.level, piece.parent != nullptr ? loose_level(*piece.parent) : piece.level);
        const double tolerance = looseness * slab.hierarchy.scales.accuracy * rise;
        piece.loose_level =
          enough == 0 ? 0 : level_for(slab, piece, tolerance, enough, last_for_excess);
      }
    return piece.loose_level;
  }

  double
  LevelSelector::exposure(const Vec3 &point, const int level) const
  {
    const double size = slab.hierarchy.levels.size(level), reach = Hierarchy::edge_reach * size;
    if ((*slab.young.walls)(point, reach) >= reach)
      return 0;
    double     most  = 0;
    const auto edges = slab.hierarchy.edges_near(point, level, slab.layer);
    for (const InnerEdge &edge : *edges)
      if (const Vec3 ray = edge.point - point; dot(ray, ray) < reach * reach)
        most = std::max(most,
                        std::pow(edge.angle / (pi / 2), 2) * std::min(edge.size / size, 1.) *
                          (1 - norm(ray) / reach));
    return error_at_edge * most;
  }

  std::optional<LocalCorrection>
  LevelSelector::solved(const int level, Site &site, const double time) const
  {
    site.is_short = site.is_short || level > site.finest;
    return slab.spot(std::min(level, site.finest), site.location, time);
  }

  bool
  LevelSelector::descend(LocalCorrection &spot,
                         Site            &site,
                         const double     time,
                         const double     tolerance) const
  {
    const Hierarchy &hierarchy = slab.hierarchy;
    if (!slab.young.walls || tolerance == infinity ||
        (!hierarchy.has_edges && hierarchy.forcing.is_default()))
      return false;

    // Each step of a level is judged on its own, at its middle.
    const double origin  = hierarchy.path.layers[slab.layer].start;
    bool         is_near = false;
    for (int level = spot.solution->layout().level; level + 1 < hierarchy.levels.count(); ++level)
      {
        const bool is_forced = !hierarchy.resolves_forcing(level, slab.layer, spot.start, spot.end);
        const double share   = hierarchy.has_edges ? exposure(site.point, level) : 0;
        if (share == 0 && !is_forced)
          break;
        is_near            = true;
        const double step  = hierarchy.step(level + 1),
                     from  = origin + step * std::floor((time - origin) / step),
                     start = std::max(spot.start, from), end = std::min(spot.end, from + step);
        spot.start          = start;
        spot.end            = end;
        const double middle = (start + end) / 2, coarse = spot.at(middle).first,
                     young = heat.at(site.point, middle).value;
        if (!is_forced && share * std::max(std::abs(coarse), coarse + young) < tolerance)
          break;

        const std::optional<LocalCorrection> finer = solved(level + 1, site, time);
        if (!finer || finer->solution->layout().level == level)
          break;
        spot = {finer->solution, finer->place, finer->means, start, end};
        if (std::abs(spot.at(middle).first - coarse) < tolerance)
          break;
      }
    return is_near;
  }

  bool
  LevelSelector::follow_excess(LocalCorrection &spot,
                               Site            &site,
                               const double     time,
                               const double     tolerance) const
  {
    // A level errs this many times less than its parent, at the least.
    constexpr double gain_of_level = 2;
    // Only a look at a single point can afford to judge more than its own step.
    const int neighbours = root.region.diameter() == 0 ? 2 : 0;

    const Hierarchy &hierarchy = slab.hierarchy;
    if (!hierarchy.nonlinear.excess || tolerance == infinity)
      return false;

    const double                   origin = hierarchy.path.layers[slab.layer].start;
    std::optional<LocalCorrection> parent;
    for (int level = spot.solution->layout().level; level > 0 && level < last_for_excess; ++level)
      {
        if (!parent && !(parent = solved(level - 1, site, time)))
          return false;

        // The difference changes its sign, and may stay small for a step or two while both levels
        // are wrong. So each step is judged with its neighbours in the block.
        const double step      = hierarchy.step(level),
                     from      = origin + step * std::floor((time - origin) / step);
        double          change = 0;
        const StepGrid &shown  = spot.solution->shown;
        for (int n = -neighbours; n <= neighbours + 1; ++n)
          {
            const double at = std::clamp(from + n * step, shown.start, shown.time(shown.count));
            change          = std::max(change, std::abs(spot.at(at).first - parent->at(at).first));
          }
        spot.start = std::max(spot.start, from);
        spot.end   = std::min(spot.end, from + step);
        if (change < gain_of_level * tolerance)
          return true;

        const std::optional<LocalCorrection> finer = solved(level + 1, site, time);
        if (!finer || finer->solution->layout().level == level)
          return false;
        parent     = std::exchange(spot, *finer);
        spot.start = std::max(spot.start, parent->start);
        spot.end   = std::min(spot.end, parent->end);
      }
    return false;
  }

  std::optional<LocalCorrection>
  LevelSelector::spot(Site &site, const double time, const bool is_loose) const
  {
    // At the start T̂ is zero, which only the finest levels would find beside the first pulse.
    if (time <= 0 && slab.hierarchy.forcing.is_default())
      return std::nullopt;
    if (site.finest == 0 && site.is_short)
      return solved(0, site, time);

    const Piece &piece     = piece_at(site.point, time);
    const int    level     = is_loose ? loose_level(piece) : piece.level;
    const double strict    = slab.hierarchy.scales.accuracy * (is_loose ? looseness : 1) * rise;
    double       tolerance = std::max(strict, slab.hierarchy.scales.accuracy * piece.scale);
    std::optional<LocalCorrection> found;
    for (int tried = level; tried < slab.hierarchy.levels.count(); ++tried)
      {
        if (!(found = solved(tried, site, time)))
          return found;
        found->start = std::max(found->start, piece.start);
        found->end   = std::min(found->end, piece.end);
        if (tried >= site.finest && site.is_short)
          return found;
        // Beyond a gap T̂ cancels T̃, which then says nothing of the point's own rise.
        if (tolerance > strict && !is_loose &&
            found->at((found->start + found->end) / 2).first < -piece.scale)
          {
            tolerance = strict;
            tried     = std::max(tried, piece.strict_level) - 1;
          }
        // Crank and Nicolson's steps ring after a sharp load, and for longest in small cut cells.
        // An alloy's T̂ ripples with the pulses, which finer levels do not mend.
        else if ((slab.hierarchy.nonlinear.excess && tried >= last_for_excess &&
                  (tried > level || level == last_for_excess)) ||
                 found->solution->ringing(found->means, found->start, found->end) <= tolerance)
          break;
      }
    const bool has_excess   = follow_excess(*found, site, time, tolerance);
    const bool is_near_edge = descend(*found, site, time, tolerance);
    found->is_loose         = is_loose && (has_excess || is_near_edge || level < piece.level);
    return found;
  }
} // namespace saiga
