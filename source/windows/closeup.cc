#include <saiga/windows/closeup.h>
#include <saiga/windows/level_rule.h>

namespace saiga
{
  namespace
  {
    /// A piece may be this many R wide and steps long, which is half a tile and a quarter of a
    /// block.
    constexpr double most_width = 4, most_steps = 3;
  } // namespace

  Closeup::Closeup(const Stage                &stage,
                   const Box                  &region,
                   const double                start,
                   const double                end,
                   const double                rise,
                   const ContinuousBeam *const beam)
    : stage(stage)
    , beam(beam)
    , pulses(stage.young.near(region, start, end, beam),
             stage.hierarchy.material,
             region.center(),
             stage.young.platform.drained_variance())
    , rise(rise)
    , root{region, start, end}
  {
    judge(root, std::nullopt);
  }

  void
  Closeup::judge(Piece &piece, const std::optional<int> enough) const
  {
    const Hierarchy &hierarchy = stage.hierarchy;
    const Vec3       size      = piece.box.size();
    const double     width     = std::max({size.x, size.y, size.z});
    const auto       choose    = [&](const double scale, const std::optional<int> most) {
      return level_for(
        stage, piece.box, piece.start, piece.end, hierarchy.scales.accuracy * scale, most);
    };
    piece.level = choose(rise, enough);
    if (piece.level == 0)
      return;

    // A piece that fits its level is small beside the heat, so its middle speaks for all of it.
    if (width > most_width * hierarchy.resolution(piece.level))
      piece.cut = Piece::Cut::in_space;
    else if (piece.end - piece.start > most_steps * hierarchy.step(piece.level))
      piece.cut = Piece::Cut::in_time;
    else if (const double own = 0.5 * std::min(analytic(piece.box.center(), piece.start).value,
                                               analytic(piece.box.center(), piece.end).value);
             own > 1.5 * rise)
      piece.level = choose(own, piece.level);
  }

  const Closeup::Piece &
  Closeup::piece_at(const Vec3 &point, const double time) const
  {
    const Piece *piece = &root;
    while (piece->cut != Piece::Cut::none)
      {
        Box    box   = piece->box;
        double start = piece->start, end = piece->end;
        int    number = 0;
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
          child.piece.reset(new Piece{box, start, end, piece}); // NOLINT: it cannot be moved
          judge(*child.piece, piece->level);
        });
        piece = child.piece.get();
      }
    return *piece;
  }

  /// What is enough for a piece is enough for its children.
  int
  Closeup::loose_level(const Piece &piece) const
  {
    if (piece.level == 0)
      return 0;
    if (piece.loose_level < 0)
      {
        const int enough =
          std::min(piece.level, piece.parent != nullptr ? loose_level(*piece.parent) : piece.level);
        piece.loose_level = enough == 0 ?
                              0 :
                              level_for(stage,
                                        piece.box,
                                        piece.start,
                                        piece.end,
                                        looseness * stage.hierarchy.scales.accuracy * rise,
                                        enough);
      }
    return piece.loose_level;
  }

  std::optional<Stage::Spot>
  Closeup::spot(const Vec3     &point,
                const Location &location,
                const double    time,
                const bool      is_loose) const
  {
    const Piece               &piece = piece_at(point, time);
    const int                  level = is_loose ? loose_level(piece) : piece.level;
    std::optional<Stage::Spot> found = stage.spot(level, location, time);
    if (found)
      {
        found->start    = std::max(found->start, piece.start);
        found->end      = std::min(found->end, piece.end);
        found->is_loose = level < piece.level;
      }
    return found;
  }
} // namespace saiga
