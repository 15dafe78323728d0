#include <saiga/base/threads.h>
#include <saiga/space/planners.h>

namespace saiga
{
  namespace
  {
    /// A cell is split if it is this much larger than the rule asks. Halving is a coarse step, so
    /// the cells then scatter around the rule and not below it.
    constexpr double oversize_to_split = 1.2;

    /// A line's speed is measured in this many bins. It only shapes the coarse cells, so a few do.
    constexpr int n_bins = 16;

    /// The metres per unit of each line's parameter, in bins along it. It is measured where the
    /// cells will be smallest, so that they come out as cubes there.
    std::vector<std::array<double, n_bins>>
    measure_lines(const Part &part, const SizeRule &rule)
    {
      // A line that collapses to a point still has this share of the part's size as its speed, so
      // that it gets a cell.
      constexpr double least_speed = 1e-6;
      // The samples across a line, in each direction: the two walls, and two between them.
      constexpr int n_across = 4;

      std::vector<std::array<double, n_bins>> speeds(part.topology().n_lines),
        weights(speeds.size());
      for (int patch = 0; patch < part.topology().n_patches(); ++patch)
        for (int d = 0; d < 3; ++d)
          {
            Triple n{n_across, n_across, n_across};
            n[d] = n_bins;
            for_each_index({}, n, [&](const Triple &i) {
              const Box grid{{}, {1. / n[0], 1. / n[1], 1. / n[2]}};
              Box       piece =
                grid.at(Box{{1. * i[0], 1. * i[1], 1. * i[2]}, {i[0] + 1., i[1] + 1., i[2] + 1.}});
              const double weight = std::pow(rule.at(Block(part.shape(patch), piece)), -3);
              // The outer pieces stand for the walls that they touch.
              Vec3 u = piece.center();
              for (const int across : tangents(2 * d))
                u[across] = i[across] / (n_across - 1.);
              speeds[part.topology().lines[patch][d]][i[d]] +=
                weight * norm(part.shape(patch).evaluate(u).jacobian[d]);
              weights[part.topology().lines[patch][d]][i[d]] += weight;
            });
          }
      for (std::size_t line = 0; line < speeds.size(); ++line)
        for (int bin = 0; bin < n_bins; ++bin)
          speeds[line][bin] = std::max(speeds[line][bin] / weights[line][bin],
                                       least_speed * part.bounding_box().diameter());
      return speeds;
    }

    /// Refines level by level, until no cell is more than @p most_ratio times as large as the rule
    /// asks. Gives up, and returns false, past @p budget leaves.
    bool
    follow_rule(CellTree       &tree,
                const Part     &part,
                const SizeRule &rule,
                const double    most_ratio,
                const double    budget)
    {
      // Judging a cell is quick, so a thread takes many at a time.
      constexpr std::size_t grain = 64;

      for (std::vector<Address> cells = tree.roots(); !cells.empty();)
        {
          std::vector<char> too_large(cells.size());
          parallel_for(cells.size(), grain, [&](const std::size_t c) {
            const Block block(part.shape(cells[c].patch), tree.parameter_box(cells[c]));
            too_large[c] =
              char((part.stack() == nullptr || part.stack()->may_touch(block.box)) &&
                   block.size() > most_ratio * rule.at(block) && tree.can_split(cells[c]));
          });
          std::vector<Address> children;
          for (std::size_t c = 0; c < cells.size(); ++c)
            if (too_large[c] != 0)
              {
                tree.refine(cells[c]);
                if (double(tree.n_leaves()) > budget)
                  return false;
                for (int child = 0; child < 8; ++child)
                  children.push_back(cells[c].child(child));
              }
          cells = std::move(children);
        }
      return double(tree.n_leaves()) <= budget;
    }
  } // namespace

  CellTree
  plan_local_mesh(const Part                             &part,
                  const WallSurvey                       &survey,
                  const Discretization                   &discretization,
                  const std::vector<std::vector<double>> &kinks)
  {
    // The first try has coarse cells of at most this share of the part's diameter, so that a few of
    // them fit into the part.
    constexpr double largest_cell_share = 0.25;
    // Smaller coarse cells let pulses be handed over sooner in a pause, which is worth this factor
    // in the count of cells.
    constexpr double worthwhile_growth = 1.05;
    // The first try may pass the limit of cells by this factor, since a later one may need fewer.
    constexpr double first_try_excess = 2;

    const SizeRule rule(survey, discretization);
    const auto     speeds = measure_lines(part, rule);

    // Coarse cells are the wall's size times a power of two. If they are too large they come out
    // oblong, and so do all their children. So try from large to small while that pays.
    double size = rule.wall_size();
    while (2 * size < largest_cell_share * part.bounding_box().diameter())
      size *= 2;
    std::optional<CellTree> best;
    for (bool pays = true; pays; size /= 2)
      {
        if (best && part.volume() / std::pow(size, 3) > double(best->n_leaves()))
          break;
        CellTree tree = cut_lines(
          part,
          discretization,
          [&](const int line, const double u) {
            return speeds[line][std::min(int(u * n_bins), n_bins - 1)] / size;
          },
          kinks);
        pays = follow_rule(tree,
                           part,
                           rule,
                           oversize_to_split,
                           best ? worthwhile_growth * double(best->n_leaves()) :
                                  first_try_excess * discretization.cell_limit);
        if (!pays && !best)
          discretization.require_within_limit(double(tree.n_leaves()));
        if (pays)
          best = std::move(tree);
        pays = pays && best->n_levels() > 1;
      }
    discretization.require_within_limit(double(best->n_leaves()));
    return *best;
  }

  CellTree
  coarser_mesh(const CellTree &planned, const Part &part, const SizeRule &rule)
  {
    // Cells may be this many times as large as the rule asks, which is one level. The indicator may
    // miss an error on cells that are far too large.
    constexpr double most_coarsening = 2;

    CellTree tree = planned.without_refinement();
    follow_rule(tree, part, rule, most_coarsening * oversize_to_split, infinity);
    return tree;
  }
} // namespace saiga
