#include <saiga/geometry/stack.h>
#include <saiga/space/planners.h>
#include <saiga/windows/levels.h>

#include <numeric>

namespace saiga
{
  namespace
  {
    /// The most metres that a unit of each line's parameter covers, in bins along it.
    class Speeds
    {
    public:
      explicit Speeds(const Part &part)
        : bins(part.topology().n_lines,
               std::vector<double>(n_bins, 1e-6 * part.bounding_box().diameter()))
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
      operator()(const int line, const double u) const
      {
        return bins[line][std::min(int(u * n_bins), n_bins - 1)];
      }

      double
      length(const int line, const double from, const double to) const
      {
        double sum = 0;
        for (int bin = int(from * n_bins); bin < n_bins && bin < to * n_bins; ++bin)
          sum += bins[line][bin] *
                 (std::min(to, (bin + 1.) / n_bins) - std::max(from, double(bin) / n_bins));
        return sum;
      }

    private:
      static constexpr int             n_bins = 64;
      std::vector<std::vector<double>> bins;
    };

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
      // In cells: a cut that is this near is moved, and kinks stay this far apart.
      constexpr double near = 0.3, apart = 3;

      const std::vector<Slab> &slabs = stack.slabs();
      const double             cell  = 1. / double(cuts.size() - 1);
      double                   last  = -infinity;
      for (std::size_t s = 1; s < slabs.size(); ++s)
        if (const double u = stack.bounding_box().unit_of(Vec3{0, 0, slabs[s - 1].top}).z;
            u > last + apart * cell && u > near * cell && u < 1 - 0.01 * cell &&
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

    Levels::Posture
    posture_of(const NurbsVolume &shape, const double tolerance)
    {
      const Jacobian jacobian = shape.evaluate({0.5, 0.5, 0.5}).jacobian;
      int            up       = 2;
      for (const int d : {0, 1})
        up = std::abs(jacobian[d].z) > std::abs(jacobian[up].z) ? d : up;

      const Triple n{
        shape.knots(0).n_functions(), shape.knots(1).n_functions(), shape.knots(2).n_functions()};
      const auto at = [&](const Triple &i) -> const ControlPoint & {
        return shape.control_points()[i[0] + n[0] * (i[1] + n[1] * i[2])];
      };
      bool is_extruded = true;
      for_each_index({}, n, [&](const Triple &i) {
        Triple in_plan = i, on_axis{};
        std::swap(in_plan[up], on_axis[up]);
        const Vec3 expected{at(in_plan).position.x, at(in_plan).position.y, at(on_axis).position.z};
        is_extruded = is_extruded && norm(at(i).position - expected) <= tolerance &&
                      std::abs(at(i).weight / at(in_plan).weight - 1) < 1e-9;
      });
      return {up, jacobian[up].z > 0, is_extruded};
    }
  } // namespace

  CellTree
  even_cells(const Part &part, Discretization discretization, const double size)
  {
    return cut_evenly(part, Speeds(part), std::move(discretization), size);
  }

  double
  affordable_size(const Part           &part,
                  const Discretization &discretization,
                  const double          diffusivity,
                  const double          lit_time)
  {
    // At 1 %: the operations of a factorization, which takes a tenth of a second, and the entries
    // of the factor times the steps of a lit second, which take half a second. A short scan may
    // spend as much as one of 0.3 s.
    constexpr double most_operations = 2e9, most_traffic = 1e8, least_time = 0.3;

    const Scales scales(discretization);
    const double generosity = std::min(0.01 / discretization.accuracy, 30.);
    const Vec3   extent     = part.bounding_box().size();
    const double longest    = std::max({extent.x, extent.y, extent.z});
    const double filled =
      part.stack() == nullptr ?
        1 :
        std::max(0.5, std::sqrt(part.volume() / (extent.x * extent.y * extent.z)));
    const int  p         = discretization.degree;
    const auto functions = [&](const double cells) {
      return discretization.basis == Basis::spline ? cells + p : cells * p + 1;
    };

    const Speeds speeds(part);
    for (double size = longest / 2;; size /= 1.05)
      {
        const CellTree tree     = cut_evenly(part, speeds, discretization, size / 1.05);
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
        if (unknowns * band * band > generosity * most_operations ||
            unknowns * band * std::max(lit_time, least_time) / step >
              generosity * most_traffic * std::max(lit_time, 1.) ||
            cells > discretization.cell_limit)
          return size;
      }
  }

  Levels::Levels(const Part           &part,
                 const Discretization &discretization,
                 const double          coarsest,
                 const double          finest)
    : whole(part)
    , coarsest(coarsest)
  {
    for (const Patch &patch : part.patches())
      postures.push_back(posture_of(patch.shape, 1e-9 * part.bounding_box().diameter()));

    const Speeds   speeds(part);
    const CellTree tree = cut_evenly(part, speeds, discretization, coarsest);
    const Family family = discretization.basis == Basis::spline ? Family::spline : Family::lagrange;
    std::vector<std::vector<Breakpoint>> cuts(part.topology().n_lines);
    for (int line = 0; line < int(cuts.size()); ++line)
      cuts[line] = tree.breakpoints(line);
    if (part.stack() != nullptr)
      add_kinks_at_necks(*part.stack(), cuts[part.topology().lines[0][2]]);

    for (int level = 0; level == 0 || size(level - 1) > finest; ++level)
      {
        std::vector<Line> next;
        for (int line = 0; line < int(cuts.size()); ++line)
          {
            std::vector<Breakpoint> finer{cuts[line][0]};
            std::vector<int>        parents;
            for (int cell = 0; cell + 1 < int(cuts[line].size()); ++cell)
              {
                // A cell that is short already, as between close knots, waits for the others.
                const double from = cuts[line][cell].position, to = cuts[line][cell + 1].position;
                if (level > 0 && speeds.length(line, from, to) > 1.1 * size(level))
                  finer.push_back({(from + to) / 2, discretization.degree - 1});
                finer.push_back(cuts[line][cell + 1]);
                parents.resize(finer.size() - 1, cell);
              }
            cuts[line] = finer;

            Line &made = next.emplace_back(
              Line{{0}, LineBasis(family, discretization.degree, finer), std::move(parents)});
            if (made.basis.n_functions() >= most_indices)
              return;
            for (std::size_t i = 1; i < finer.size(); ++i)
              made.cuts.push_back(finer[i].position);
          }
        lines.push_back(std::move(next));
      }
  }

  int
  Levels::Line::cell_at(const double u) const
  {
    return int(std::upper_bound(cuts.begin() + 1, cuts.end() - 1, u) - cuts.begin()) - 1;
  }

  Box
  Levels::parameters(const Address &cell) const
  {
    Box box;
    for (int d = 0; d < 3; ++d)
      {
        box.lower[d] = line(cell.level, cell.patch, d).cuts[cell.index[d]];
        box.upper[d] = line(cell.level, cell.patch, d).cuts[cell.index[d] + 1];
      }
    return box;
  }

  Element
  Levels::element(const Address &cell) const
  {
    const auto basis = [&](const int d) {
      return &line(cell.level, cell.patch, d).basis;
    };
    return {
      whole.shape(cell.patch), parameters(cell), {basis(0), basis(1), basis(2)}, cell.index, false};
  }

  Address
  Levels::parent(const Address &cell) const
  {
    Address above{cell.patch, cell.level - 1, {}};
    for (int d = 0; d < 3; ++d)
      above.index[d] = line(cell.level, cell.patch, d).parents[cell.index[d]];
    return above;
  }

  std::pair<std::int64_t, bool>
  Levels::identify(const Address &function) const
  {
    const auto count = [&](const int number) {
      return lines[function.level][number].basis.n_functions();
    };
    std::pair<std::int64_t, bool> found{key(function), false};
    for (const auto &[name, crossed] : whole.topology().images(function, count))
      {
        found.first = std::min(found.first, key(name));
        for (int side = 0; side < 6; ++side)
          if (whole.side_kind(name.patch, side) == SideKind::bottom &&
              name.index[side / 2] ==
                (side % 2 == 0 ? 0 : count(whole.topology().lines[name.patch][side / 2]) - 1))
            found.second = true;
      }
    return found;
  }
} // namespace saiga
