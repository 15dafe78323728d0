#include <saiga/base/error.h>
#include <saiga/windows/grids/levels.h>

namespace saiga
{
  namespace
  {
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

  Levels::Levels(const Part           &part,
                 const Discretization &discretization,
                 CoarseGrid            coarse,
                 const double          finest)
    : basis(discretization.basis)
    , grid(std::move(coarse))
    , whole(part)
  {
    // Control points that differ by less than this share of the part's size lie above each other.
    constexpr double rounding = 1e-9;
    // A cell is halved if it is longer than this many cells of the new level. So one that is short
    // already, as between close knots, waits for the others. At turned edges only a very short one
    // does.
    constexpr double least_halved = 1.1, least_halved_if_turned = 0.3;
    // The knots along a side then take 150 MB, and a key fits into 63 bits.
    constexpr int    most_functions = 1 << 21;
    constexpr double most_keys      = 9e18;

    for (const Patch &patch : part.patches())
      postures.push_back(posture_of(patch.shape, rounding * part.bounding_box().diameter()));

    const Speeds speeds(part);
    const Family family = discretization.basis == Basis::spline ? Family::spline : Family::lagrange;
    std::vector<std::vector<Breakpoint>> cuts = grid.cuts;

    for (int level = 0; level == 0 || size(level - 1) > finest; ++level)
      {
        std::vector<Line> next;
        for (int line = 0; line < int(cuts.size()); ++line)
          {
            std::vector<Breakpoint> finer{cuts[line][0]};
            const double     least = grid.has_turned_edges && line != part.topology().lines[0][2] ?
                                       least_halved_if_turned :
                                       least_halved;
            std::vector<int> parents;
            for (int cell = 0; cell + 1 < int(cuts[line].size()); ++cell)
              {
                const double from = cuts[line][cell].position, to = cuts[line][cell + 1].position;
                if (level > 0 && speeds.length(line, from, to) > least * size(level))
                  finer.push_back({(from + to) / 2, discretization.degree - 1});
                finer.push_back(cuts[line][cell + 1]);
                parents.resize(finer.size() - 1, cell);
              }
            cuts[line] = finer;

            Line &made = next.emplace_back(
              Line{{0}, LineBasis(family, discretization.degree, finer), std::move(parents)});
            for (std::size_t i = 1; i < finer.size(); ++i)
              made.cuts.push_back(finer[i].position);
          }
        lines.push_back(std::move(next));

        for (int patch = 0; patch < int(postures.size()); ++patch)
          for (int d = 0; d < 3; ++d)
            counts[d] =
              std::max<std::int64_t>(counts[d], line(level, patch, d).basis.n_functions());
        if (*std::max_element(counts.begin(), counts.end()) > most_functions ||
            double(counts[0]) * double(counts[1]) * double(counts[2]) * double(postures.size()) >
              most_keys)
          refuse(
            "Laser/Spot radius",
            "the part measures {:.3g} m, which is too large for the cells of {:.2g} m that this spot needs at an accuracy of {:g}. The limit is {} of them along a side. Check the units.",
            part.bounding_box().diameter(),
            finest,
            discretization.accuracy,
            most_functions / 2);
      }
  }

  Address
  Levels::cell_at(const int level, const Location &location) const
  {
    Address cell{location.patch, level, {}};
    for (int d = 0; d < 3; ++d)
      cell.index[d] = line(level, location.patch, d).cell_at(location.u[d]);
    return cell;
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

  bool
  Levels::reaches_top(const Address &cell, const Box &built) const
  {
    constexpr double rounding = 1e-6;

    const Box whole = parameters(cell);
    const int up    = posture(cell.patch).vertical;
    return posture(cell.patch).rises ? whole.upper[up] > built.upper[up] - rounding :
                                       whole.lower[up] < built.lower[up] + rounding;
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
