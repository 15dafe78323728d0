#include "edge_knots.h"

#include <numeric>

#include "pilot.h"

namespace saiga
{
  namespace
  {
    // These five were fitted to the errors of fins, stairs and arches on several grids.

    /// A grid that resolves the length l misses this share of l² |∇T|² at a right-angled edge.
    constexpr double missed_share = 0.4;

    /// At the root of a gap it counts this many times as much. Functions that reach over the gap
    /// carry heat across, into metal that may be far cooler than that which the pilot looks at.
    constexpr double weight_of_gap = 40;

    /// A kink on an edge resolves this share of the cells beside it.
    constexpr double kinks_share = 0.17;

    /// A grid that is much coarser than an edge's faces errs as if it resolved this many times
    /// their size.
    constexpr double length_of_size = 2;

    /// Resolving one direction gains nothing beyond this share of the other.
    constexpr double least_aspect = 0.17;

    /// In cells. A kink lies this far off its edge, in the powder: rounding would else leave a
    /// sliver of the root between two fins. It serves the edges that are up to `kinks_reach` away.
    constexpr double kinks_offset = 1e-3, kinks_reach = 0.02;

    /// In cells. A notch that is less deep shields nothing.
    constexpr double least_gap_size = 0.5;

    /// A knot is not worth adding if, at its rate, twice the unknowns would take less than this
    /// share from the error.
    constexpr double least_worth = 0.01;

    /// No cell is halved that is shorter than this share of an even one. The gradient at an edge is
    /// infinite, so the halving needs an end.
    constexpr double shortest_cell = 0.03;

    /// Squared sines of the angle between an edge and a direction of the grid. A kink is a plane
    /// across its direction, so it serves only an edge that is squarely across too. A direction
    /// that is hardly across runs along the edge, and its knots gain nothing.
    constexpr double squarely_across = 0.999, hardly_across = 0.01;

    /// The number of the first cut beyond the parameter @p u, or of the last one.
    std::size_t
    cut_after(const std::vector<Breakpoint> &cuts, const double u)
    {
      return std::partition_point(cuts.begin() + 1,
                                  cuts.end() - 1,
                                  [&](const Breakpoint &cut) { return cut.position <= u; }) -
             cuts.begin();
    }

    /// A cut that is there already keeps its place, and takes the lower continuity.
    void
    insert(const Breakpoint &added, std::vector<Breakpoint> &cuts)
    {
      const std::size_t after = cut_after(cuts, added.position);
      if (Breakpoint &before = cuts[after - 1]; before.position == added.position)
        before.continuity = std::min(before.continuity, added.continuity);
      else
        cuts.insert(cuts.begin() + std::ptrdiff_t(after), added);
    }
  } // namespace

  EdgeKnots::EdgeKnots(const Part                   &part,
                       const Discretization         &discretization,
                       CoarseGrid                    even,
                       const std::vector<InnerEdge> &edges,
                       const std::vector<double>    &flows)
    : grid(std::move(even))
    , part(part)
    , discretization(discretization)
    , speeds(part)
  {
    std::map<Triple, int> neighborhoods;
    for (std::size_t e = 0; e < edges.size(); ++e)
      {
        const InnerEdge &edge    = edges[e];
        const auto &[patch, u]   = edge.location;
        const Jacobian gradients = inverse(part.shape(patch).evaluate(u).jacobian);
        if (flows[e] == 0)
          continue;

        EdgePiece piece{part.topology().lines[patch], u, u, {}, edge.size, 0};
        Triple    cube{};
        for (int d = 0; d < 3; ++d)
          {
            const Vec3 &gradient = gradients[d];
            piece.across[d]      = 1 - std::pow(dot(edge.along, gradient) / norm(gradient), 2);
            // The heights of layers are not rounded, and so need no offset.
            const double side = gradient.x * edge.outward.x + gradient.y * edge.outward.y;
            if (side != 0 && part.stack() != nullptr)
              piece.kink[d] += std::copysign(kinks_offset * grid.size * norm(gradient), side);
            cube[d] = int(std::floor(edge.point[d] / (neighborhood * grid.size)));
          }
        for (int d = 0; d < 3; ++d)
          piece.resolved[d] = resolved(piece, d, grid.cuts[piece.lines[d]]);
        piece.neighborhood = neighborhoods.try_emplace(cube, neighborhoods.size()).first->second;

        const double missed = miss(piece, piece.resolved);
        piece.weight =
          missed_share * std::pow(edge.angle / (pi / 2), 2) * flows[e] * std::sqrt(missed);
        if (edge.size > least_gap_size * grid.size &&
            borders_gap(part, edge, (discretization.degree + 1) * grid.size))
          piece.weight *= weight_of_gap;
        if (std::isfinite(piece.weight)) // it is not where the patch degenerates
          pieces.push_back(piece);
      }
    n_neighborhoods = int(neighborhoods.size());
  }

  void
  EdgeKnots::start_from(CoarseGrid given)
  {
    grid = std::move(given);
    for (EdgePiece &piece : pieces)
      for (int d = 0; d < 3; ++d)
        piece.resolved[d] = resolved(piece, d, grid.cuts[piece.lines[d]]);
  }

  std::vector<double>
  EdgeKnots::functions() const
  {
    const int           p = discretization.degree;
    std::vector<double> counts;
    for (const std::vector<Breakpoint> &cuts : grid.cuts)
      {
        double &count = counts.emplace_back(p + 1);
        for (std::size_t i = 1; i + 1 < cuts.size(); ++i)
          count +=
            discretization.basis == Basis::spline ? p - std::min(cuts[i].continuity, p - 1) : p;
      }
    return counts;
  }

  double
  EdgeKnots::resolved(const EdgePiece               &piece,
                      const int                      d,
                      const std::vector<Breakpoint> &cuts) const
  {
    const double speed      = speeds(piece.lines[d], std::clamp(piece.u[d], 0., 1.)),
                 reach      = kinks_reach * std::min(grid.size, piece.size) / speed,
                 off        = kinks_offset * grid.size / speed;
    const std::size_t first = cut_after(cuts, piece.u[d] - reach - off) - 1,
                      last  = cut_after(cuts, piece.u[d] + reach + off);

    // The cuts between these two are on the edge.
    const bool is_end   = piece.u[d] < off || piece.u[d] > 1 - off;
    bool       has_kink = is_end;
    for (std::size_t i = first + 1; i < last; ++i)
      has_kink = has_kink || cuts[i].continuity <= 0 || discretization.basis != Basis::spline;
    has_kink = has_kink && piece.across[d] > squarely_across;

    // A smooth function spans several cells, and all of them count.
    const std::size_t more = has_kink ? 0 : std::size_t(discretization.grading_degree() / 2 + 1),
                      from = first - std::min(first, more),
                      to   = std::min(last + more, cuts.size() - 1);
    const double cell      = speed * (cuts[to].position - cuts[from].position) /
                        double(to - from - (last - first > 2 ? last - first - 2 : 0));
    return (has_kink ? kinks_share : 1) / (1 / cell + 1 / (length_of_size * piece.size));
  }

  double
  EdgeKnots::miss(const EdgePiece &piece, const Vec3 &resolved)
  {
    double longest = 0, logarithm = 0;
    for (int d = 0; d < 3; ++d)
      longest = std::max(longest, piece.across[d] * resolved[d]);
    for (int d = 0; d < 3; ++d)
      if (piece.across[d] > 0)
        logarithm += piece.across[d] * std::log(std::max(resolved[d], least_aspect * longest));
    return std::exp(2. / 3 * logarithm);
  }

  std::vector<double>
  EdgeKnots::errors_by_neighborhood() const
  {
    std::vector<double> errors(n_neighborhoods);
    for (const EdgePiece &piece : pieces)
      errors[piece.neighborhood] += piece.weight * miss(piece, piece.resolved);
    return errors;
  }

  double
  EdgeKnots::error() const
  {
    const std::vector<double> errors = errors_by_neighborhood();
    return errors.empty() ? 0 : *std::max_element(errors.begin(), errors.end());
  }

  /// A piece asks for a kink on itself, or else for the cells around it to be halved.
  std::map<std::pair<double, int>, double>
  EdgeKnots::gains(const int line, const std::vector<double> &urgencies) const
  {
    // Only so many cuts on either side of a piece bear on what resolved() finds there.
    constexpr std::size_t cuts_around = 6;
    // Two kinks are the same if they are nearer than this share of their offset. None lies within
    // so many such distances of a line's end, which is a kink already.
    constexpr double same_kink = 0.25, end_margin = 8;

    const std::vector<Breakpoint>           &cuts = grid.cuts[line];
    std::map<std::pair<double, int>, double> sums;
    std::vector<Breakpoint>                  tried;
    for (const EdgePiece &piece : pieces)
      for (int d = 0; d < 3 && urgencies[piece.neighborhood] > 0; ++d)
        {
          if (piece.lines[d] != line || piece.across[d] < hardly_across)
            continue;
          const double now  = miss(piece, piece.resolved),
                       near = same_kink * kinks_offset * grid.size / speeds.length(line, 0, 1);
          const std::size_t after    = cut_after(cuts, piece.kink[d] + near);
          const auto        consider = [&](const Breakpoint &added) {
            tried.assign(cuts.begin() +
                           std::ptrdiff_t(after - std::min<std::size_t>(after, cuts_around)),
                         cuts.begin() + std::ptrdiff_t(std::min(after + cuts_around, cuts.size())));
            insert(added, tried);
            Vec3 lengths = piece.resolved;
            lengths[d]   = resolved(piece, d, tried);
            sums[{added.position, added.continuity}] +=
              urgencies[piece.neighborhood] * piece.weight * (now - miss(piece, lengths));
          };

          // Pieces of one edge must agree on the kink's place to the last digit.
          if (const double u = piece.kink[d]; piece.across[d] > squarely_across &&
                                              u > end_margin * near && u < 1 - end_margin * near)
            {
              const Breakpoint &before = cuts[after - 1];
              const auto        known  = sums.lower_bound({u - near, 0});
              if (u - before.position >= near)
                consider(
                  {known != sums.end() && known->first.first < u + near ? known->first.first : u,
                   0});
              else if (before.continuity > 0)
                consider({before.position, 0});
            }
          for (std::size_t i = std::max<std::size_t>(after, 3) - 2;
               i <= after + 1 && i < cuts.size();
               ++i)
            if (const double from = cuts[i - 1].position, to = cuts[i].position;
                speeds.length(line, from, to) > shortest_cell * grid.size)
              consider({(from + to) / 2, discretization.degree - 1});
        }
    return sums;
  }

  void
  EdgeKnots::refine(const double aim, const std::function<bool(const GridCost &)> &is_affordable)
  {
    for (;;)
      {
        // The worst neighborhoods count most, and those that meet the aim not at all.
        std::vector<double> urgencies = errors_by_neighborhood();
        for (double &urgency : urgencies)
          urgency = urgency > aim ? urgency : 0;

        const double least =
          least_worth *
          std::inner_product(urgencies.begin(), urgencies.end(), urgencies.begin(), 0.);
        const std::vector<double>  counts = functions();
        double                     best   = least;
        std::pair<int, Breakpoint> chosen{};
        for (int line = 0; line < int(counts.size()); ++line)
          for (const auto &[knot, gain] : gains(line, urgencies))
            {
              std::vector<double> more = counts;
              const int           added =
                discretization.degree - (discretization.basis == Basis::spline ? knot.second : 0);
              more[line] += added;
              if (const double worth = gain * counts[line] / added;
                  worth > best && is_affordable({part, discretization.degree, more}))
                std::tie(best, chosen) =
                  std::tuple(worth, std::pair(line, Breakpoint{knot.first, knot.second}));
            }
        if (best == least)
          return;
        insert(chosen.second, grid.cuts[chosen.first]);
        start_from(grid);
      }
  }
} // namespace saiga
