#include <saiga/base/error.h>
#include <saiga/spline/nurbs_volume.h>

namespace saiga
{
  namespace
  {
    struct Homogeneous
    {
      Vec3   weighted;
      double weight = 0;

      void
      add(const double s, const Homogeneous &other)
      {
        weighted += s * other.weighted;
        weight += s * other.weight;
      }
    };

    Homogeneous
    lift(const ControlPoint &point)
    {
      return {point.weight * point.position, point.weight};
    }
  } // namespace

  template <typename Point>
  std::vector<ControlPoint>
  NurbsVolume::make_net(const std::array<KnotVector, 3> &knots, const Point &point)
  {
    std::vector<ControlPoint> points;
    for (int k = 0; k < knots[2].n_functions(); ++k)
      for (int j = 0; j < knots[1].n_functions(); ++j)
        for (int i = 0; i < knots[0].n_functions(); ++i)
          points.push_back(point(Index{i, j, k}));
    return points;
  }

  NurbsVolume::NurbsVolume(std::array<KnotVector, 3> knots, std::vector<ControlPoint> points)
    : bases(std::move(knots))
    , net(std::move(points))
  {
    const double needed =
      double(bases[0].n_functions()) * bases[1].n_functions() * bases[2].n_functions();
    if (needed != double(net.size()))
      throw InputError(
        fmt::format("the knots need {} control points, but there are {}.", needed, net.size()));
    for (const ControlPoint &point : net)
      if (!(point.weight > 0))
        throw InputError(fmt::format("a weight is {}, but all must be positive.", point.weight));
    for (int d = 0; d < 3; ++d)
      {
        if (bases[d].knots().front() != bases[d].front() ||
            bases[d].knots().back() != bases[d].back())
          refine(d, bases[d].restricted(bases[d].front(), bases[d].back()));
        bases[d] = bases[d].mapped(0, 1);
      }
  }

  NurbsVolume
  NurbsVolume::extruded(const KnotVector         &first,
                        const KnotVector         &second,
                        std::vector<ControlPoint> net,
                        const double              height)
  {
    const std::size_t n = net.size();
    for (std::size_t i = 0; i < n; ++i)
      net.push_back({net[i].position + Vec3{0, 0, height}, net[i].weight});
    return {{first, second, KnotVector::bezier(1)}, std::move(net)};
  }

  bool
  NurbsVolume::is_rational() const
  {
    return std::any_of(net.begin(), net.end(), [&](const ControlPoint &point) {
      return std::abs(point.weight / net[0].weight - 1) > 1e-14;
    });
  }

  MappedPoint
  NurbsVolume::evaluate(const Vec3 &u, const Vec3 &inside) const
  {
    Index                     first{};
    std::array<SpanValues, 3> value, slope;
    for (int d = 0; d < 3; ++d)
      {
        first[d] = bases[d].span(inside[d]);
        bases[d].evaluate(first[d], u[d], value[d], slope[d]);
      }
    Homogeneous                sum;
    std::array<Homogeneous, 3> derivative;
    for (int k = 0; k <= bases[2].degree(); ++k)
      for (int j = 0; j <= bases[1].degree(); ++j)
        {
          const ControlPoint *const points = &at({first[0], first[1] + j, first[2] + k});
          Homogeneous               row, row_slope;
          for (int i = 0; i <= bases[0].degree(); ++i)
            {
              row.add(value[0][i], lift(points[i]));
              row_slope.add(slope[0][i], lift(points[i]));
            }
          sum.add(value[1][j] * value[2][k], row);
          derivative[0].add(value[1][j] * value[2][k], row_slope);
          derivative[1].add(slope[1][j] * value[2][k], row);
          derivative[2].add(value[1][j] * slope[2][k], row);
        }
    const double scale = 1 / sum.weight;
    MappedPoint  point{scale * sum.weighted, {}};
    for (int d = 0; d < 3; ++d)
      point.jacobian[d] = scale * (derivative[d].weighted - derivative[d].weight * point.position);
    return point;
  }

  std::vector<Box>
  NurbsVolume::spans(const std::array<int, 3> &parts) const
  {
    std::array<std::vector<double>, 3> cuts;
    for (int d = 0; d < 3; ++d)
      {
        const auto points = bases[d].breakpoints();
        for (std::size_t i = 0; i + 1 < points.size(); ++i)
          for (int part = 0; part < parts[d]; ++part)
            cuts[d].push_back(points[i].position +
                              (points[i + 1].position - points[i].position) * part / parts[d]);
        cuts[d].push_back(1);
      }
    std::vector<Box> boxes;
    for (std::size_t k = 1; k < cuts[2].size(); ++k)
      for (std::size_t j = 1; j < cuts[1].size(); ++j)
        for (std::size_t i = 1; i < cuts[0].size(); ++i)
          boxes.push_back({{cuts[0][i - 1], cuts[1][j - 1], cuts[2][k - 1]},
                           {cuts[0][i], cuts[1][j], cuts[2][k]}});
    return boxes;
  }

  void
  NurbsVolume::refine(const int direction, const KnotVector &finer)
  {
    auto knots       = bases;
    knots[direction] = finer;
    net              = make_net(knots, [&](Index index) {
      const Stencil row = bases[direction].refinement_row(finer, index[direction]);
      Homogeneous   sum;
      for (int j = 0; j <= finer.degree(); ++j)
        {
          index[direction] = row.first + j;
          sum.add(row.weights[j], lift(at(index)));
        }
      return ControlPoint{sum.weighted / sum.weight, sum.weight};
    });
    bases            = knots;
  }

  NurbsVolume
  NurbsVolume::refined(const int direction, const KnotVector &finer) const
  {
    NurbsVolume copy = *this;
    copy.refine(direction, finer);
    copy.bases[direction] = finer.mapped(0, 1);
    return copy;
  }

  NurbsVolume
  NurbsVolume::reversed(const int direction) const
  {
    auto knots       = bases;
    knots[direction] = bases[direction].mapped(1, 0);
    return {knots, make_net(knots, [&](Index index) {
              index[direction] = bases[direction].n_functions() - 1 - index[direction];
              return at(index);
            })};
  }

  NurbsVolume
  NurbsVolume::swapped(const int first, const int second) const
  {
    auto knots = bases;
    std::swap(knots[first], knots[second]);
    return {knots, make_net(knots, [&](Index index) {
              std::swap(index[first], index[second]);
              return at(index);
            })};
  }

  NurbsVolume
  NurbsVolume::scaled(const double factor) const
  {
    NurbsVolume copy = *this;
    for (ControlPoint &point : copy.net)
      point.position = factor * point.position;
    return copy;
  }
} // namespace saiga
