#include <saiga/base/gauss.h>
#include <saiga/space/cut_quadrature.h>
#include <saiga/space/element_quadrature.h>

namespace saiga
{
  std::vector<SurfacePoint>
  side_points(const Element           &element,
              const int                side,
              const Box               &part,
              const std::array<int, 2> counts)
  {
    const double share = part.size()[tangents(side)[0]] * part.size()[tangents(side)[1]];
    std::vector<SurfacePoint> points;
    const auto                add = [&](const double s, const double t, const double weight) {
      const Vec3 unit                 = part.at(on_side(side, s, t));
      const auto [position, jacobian] = element.map(unit);
      const Vec3 area                 = share * weight * area_normal(jacobian, side);
      points.push_back({unit, position, area, norm(area)});
    };
    for (const GaussPoint &b : gauss_rule(counts[1]))
      for (const GaussPoint &a : gauss_rule(counts[0]))
        if (element.is_simplex()) // a square collapsed onto each of the two triangles
          {
            add(a.x, a.x * b.x, a.weight * b.weight * a.x);
            add(a.x * b.x, b.x, a.weight * b.weight * b.x);
          }
        else
          add(a.x, b.x, a.weight * b.weight);
    return points;
  }

  std::vector<VolumePoint>
  volume_points(const Element &element, const Box &part, int n, const std::vector<Prism> *prisms)
  {
    std::vector<double> fitted;
    if (prisms != nullptr)
      {
        n      = std::max(n, cut_order(element.degree()));
        fitted = fitted_weights(*prisms, element.block(part).box, n);
      }
    const std::vector<GaussPoint> &rule  = gauss_rule(n);
    const double                   share = part.size().x * part.size().y * part.size().z;
    std::vector<VolumePoint>       points;
    points.reserve(std::size_t(n) * n * n);
    for_each_index({}, {n, n, n}, [&](const Triple &i) {
      const Vec3        at    = part.at(Vec3{rule[i[0]].x, rule[i[1]].x, rule[i[2]].x});
      const MappedPoint point = element.map(at);
      points.push_back({at,
                        point.position,
                        !fitted.empty() ? fitted[points.size()] :
                                          share * rule[i[0]].weight * rule[i[1]].weight *
                                            rule[i[2]].weight * determinant(point.jacobian)});
    });
    return points;
  }

  /// Each tetrahedron holds the points whose coordinates have one order. A cube collapses onto it.
  std::vector<VolumePoint>
  tetrahedra_points(const Element &element, const int n)
  {
    const std::vector<GaussPoint> &rule = gauss_rule(n);
    std::vector<VolumePoint>       points;
    Triple                         order{0, 1, 2};
    do
      for_each_index({}, {n, n, n}, [&](const Triple &i) {
        const GaussPoint &a = rule[i[0]], &b = rule[i[1]], &c = rule[i[2]];
        Vec3              unit;
        unit[order[0]]                  = a.x;
        unit[order[1]]                  = a.x * b.x;
        unit[order[2]]                  = a.x * b.x * c.x;
        const auto [position, jacobian] = element.map(unit);
        points.push_back(
          {unit,
           position,
           a.weight * b.weight * c.weight * a.x * a.x * b.x * determinant(jacobian)});
      });
    while (std::next_permutation(order.begin(), order.end()));
    return points;
  }

  std::vector<SurfacePoint>
  top_points(const Element            &element,
             const Box                &part,
             const int                 n,
             const std::vector<Prism> *prisms,
             const Part               &built)
  {
    // This is far below a layer's thickness, and far above the rounding of the geometry.
    const double lowest = built.top() - 1e-6 * built.bounding_box().diameter();
    if (prisms != nullptr)
      return cut_top(
        *prisms, element.block().box, lowest, std::max(n, cut_order(element.degree())));
    for (int side = 0; side < 6; ++side)
      if (element.map(part.at(on_side(side, 0.5, 0.5))).position.z >= lowest)
        if (auto points = side_points(element, side, part, {n, n});
            points[0].area.z > 0.5 * points[0].measure) // and no side of a sliver
          return points;
    return {};
  }
} // namespace saiga
