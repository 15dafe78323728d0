#include <saiga/space/planners.h>
#include <saiga/windows/grids/coarse_grid.h>

namespace saiga
{
  namespace
  {
    /// A line that collapses to a point still has this share of the part's size as its speed, so
    /// that it gets a cell.
    constexpr double least_speed = 1e-6;

    CellTree
    cut_evenly(const Part &part, const Speeds &speeds, Discretization settings, const double size)
    {
      settings.cell_limit = infinity;
      return cut_lines(
        part, settings, [&](const int line, const double u) { return speeds(line, u) / size; });
    }

    /// Pieces less holes. It falls where two pieces merge, or a ring closes.
    int
    euler_number(const Outline &outline)
    {
      int number = 0;
      for (const Loop &loop : outline.loops())
        number += signed_area(loop) > 0 ? 1 : -1;
      return number;
    }

    /// Where legs merge, a function that reaches across their gap and up to the neck would conduct
    /// across the gap too. So the @p cuts along z get a kink there, which ends most such functions.
    void
    add_kinks_at_necks(const Stack &stack, std::vector<Breakpoint> &cuts)
    {
      // In cells. A cut that is this near to a kink gives way to it, or it would leave a thin cell.
      // Kinks stay this far apart, since each adds functions throughout the part.
      constexpr double near = 0.3, apart = 3;
      // In cells. A neck that is this near to the top has nothing above it to join the legs.
      constexpr double top_margin = 0.01;

      const std::vector<Slab> &slabs = stack.slabs();
      const double             cell  = 1. / double(cuts.size() - 1);
      double                   last  = -infinity;
      for (std::size_t s = 1; s < slabs.size(); ++s)
        if (const double u = stack.bounding_box().unit_of(Vec3{0, 0, slabs[s - 1].top}).z;
            u > last + apart * cell && u > near * cell && u < 1 - top_margin * cell &&
            euler_number(*slabs[s].outline) < euler_number(*slabs[s - 1].outline))
          {
            cuts.erase(std::remove_if(cuts.begin() + 1,
                                      cuts.end() - 1,
                                      [&](const Breakpoint &cut) {
                                        return std::abs(cut.position - u) < near * cell;
                                      }),
                       cuts.end() - 1);
            cuts.insert(std::find_if(cuts.begin(),
                                     cuts.end(),
                                     [&](const Breakpoint &cut) { return cut.position > u; }),
                        {u, 0});
            last = u;
          }
    }

    /// The share of a grid's functions that touch the part, roughly. A function spans several
    /// cells, so it is more than the part's share of the volume.
    double
    filled_share(const Part &part)
    {
      // Even a sparse part, such as a lattice, may touch many functions. So none counts as less.
      constexpr double least_share = 0.5;

      const Vec3 extent = part.bounding_box().size();
      return part.stack() == nullptr ?
               1 :
               std::max(least_share, std::sqrt(part.volume() / (extent.x * extent.y * extent.z)));
    }
  } // namespace

  Speeds::Speeds(const Part &part)
    : bins(part.topology().n_lines,
           std::vector<double>(n_bins, least_speed * part.bounding_box().diameter()))
  {
    for (int patch = 0; patch < part.topology().n_patches(); ++patch)
      for (int d = 0; d < 3; ++d)
        for_each_index({}, {n_bins, 3, 3}, [&](const Triple &i) {
          Vec3 u        = on_side(2 * d, i[1] / 2., i[2] / 2.);
          u[d]          = (i[0] + 0.5) / n_bins;
          double &speed = bins[part.topology().lines[patch][d]][i[0]];
          speed         = std::max(speed, norm(part.shape(patch).evaluate(u).jacobian[d]));
        });
  }

  double
  Speeds::length(const int line, const double from, const double to) const
  {
    double sum = 0;
    for (int bin = int(from * n_bins); bin < n_bins && bin < to * n_bins; ++bin)
      sum += bins[line][bin] *
             (std::min(to, (bin + 1.) / n_bins) - std::max(from, double(bin) / n_bins));
    return sum;
  }

  CellTree
  even_cells(const Part &part, Discretization discretization, const double size)
  {
    return cut_evenly(part, Speeds(part), std::move(discretization), size);
  }

  CoarseGrid
  even_grid(const Part &part, const Discretization &discretization, const double size)
  {
    const CellTree tree = even_cells(part, discretization, size);
    CoarseGrid     grid{size, {}};
    for (int line = 0; line < part.topology().n_lines; ++line)
      grid.cuts.push_back(tree.breakpoints(line));
    if (part.stack() != nullptr)
      add_kinks_at_necks(*part.stack(), grid.cuts[part.topology().lines[0][2]]);
    return grid;
  }

  GridCost::GridCost(const Part &part, const int degree, const std::vector<double> &functions)
  {
    double unknowns = 0;
    for (const auto &[x, y, z] : part.topology().lines)
      unknowns += filled_share(part) * functions[x] * functions[y] * functions[z];
    const double band = degree * unknowns / *std::max_element(functions.begin(), functions.end());
    entries           = unknowns * band;
    operations        = entries * band;
  }

  double
  affordable_size(const Part           &part,
                  const Discretization &discretization,
                  const double          diffusivity,
                  const double          lit_time)
  {
    // The budgets of level 0 at an accuracy of 1 %. One is for the operations of a factorization,
    // which then takes a tenth of a second. The other is for the entries of the factor times the
    // steps of a lit second, which then take half a second. A scan shorter than `least_time`, in s,
    // counts as that long, so it gets no finer grid.
    constexpr double most_operations = 2e9, most_traffic = 1e8, least_time = 0.3;
    // Sizes are tried from large to small, each this many times smaller than the last.
    constexpr double shrinking = 1.05;

    const Scales scales(discretization);

    const Vec3   extent    = part.bounding_box().size();
    const double longest   = std::max({extent.x, extent.y, extent.z});
    const double filled    = filled_share(part);
    const int    p         = discretization.degree;
    const auto   functions = [&](const double cells) {
      return discretization.basis == Basis::spline ? cells + p : cells * p + 1;
    };

    const Speeds speeds(part);
    for (double size = longest / 2;; size /= shrinking)
      {
        const CellTree tree     = cut_evenly(part, speeds, discretization, size / shrinking);
        double         unknowns = 0, cells = 0;
        for (const auto &[x, y, z] : part.topology().lines)
          {
            const double a = tree.n_cells(x, 0), b = tree.n_cells(y, 0), c = tree.n_cells(z, 0);
            unknowns += filled * functions(a) * functions(b) * functions(c);
            cells += a * b * c;
          }
        const double band = p * unknowns / functions(longest / size),
                     step = Scales::step_share * std::pow(scales.resolution_per_size * size, 2) /
                            diffusivity;
        if (unknowns * band * band > scales.budget_factor * most_operations ||
            unknowns * band * std::max(lit_time, least_time) / step >
              scales.budget_factor * most_traffic * std::max(lit_time, 1.) ||
            cells > discretization.cell_limit)
          return size;
      }
  }
} // namespace saiga
