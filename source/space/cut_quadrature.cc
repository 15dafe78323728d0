#include <saiga/base/gauss.h>
#include <saiga/space/cut_quadrature.h>

namespace saiga
{
  namespace
  {
    using Row = std::array<double, 16>;

    /// The Lagrange polynomials of the Gauss points on [0, 1], as series of Legendre's.
    class Interpolation
    {
    public:
      explicit Interpolation(const int n)
        : n(n)
      {
        for (int i = 0; i < n; ++i)
          {
            series[i] = legendre(gauss_rule(n)[i].x);
            for (int a = 0; a < n; ++a)
              series[i][a] *= gauss_rule(n)[i].weight * (2 * a + 1);
          }
      }

      static const Interpolation &
      of(const int n)
      {
        thread_local std::array<std::optional<Interpolation>, std::tuple_size_v<Row>> known;
        return known.at(n) ? *known[n] : known[n].emplace(n);
      }

      Row
      values(const double x) const
      {
        return sum(legendre(x));
      }

      /// From 0 to @p x.
      Row
      integrals(const double x) const
      {
        const Row p = legendre(x);
        Row       integral{x};
        for (int a = 1; a < n; ++a)
          integral[a] = (p[a + 1] - p[a - 1]) / (4 * a + 2);
        return sum(integral);
      }

      /// The integrals of the products of two over loops, by Green's theorem. x runs fastest.
      std::vector<double>
      over(const std::vector<Loop> &loops, const Box &box) const
      {
        std::vector<double> weights(std::size_t(n) * n);
        for (const Loop &loop : loops)
          for (std::size_t e = 0; e < loop.size(); ++e)
            if (const Vec3 &a = loop[e], &b = loop[(e + 1) % loop.size()]; a.y != b.y)
              for (const GaussPoint &q : gauss_rule(n))
                {
                  const Vec3 offset  = between(a, b, q.x) - box.lower;
                  const Row  along_x = integrals(offset.x / box.size().x),
                            along_y  = values(offset.y / box.size().y);
                  for (int j = 0; j < n; ++j)
                    for (int i = 0; i < n; ++i)
                      weights[j * n + i] +=
                        q.weight * (b.y - a.y) * box.size().x * along_x[i] * along_y[j];
                }
        return weights;
      }

    private:
      Row
      legendre(const double x) const
      {
        Row p{1, 2 * x - 1};
        for (int a = 1; a < n; ++a)
          p[a + 1] = ((2 * a + 1) * p[1] * p[a] - a * p[a - 1]) / (a + 1);
        return p;
      }

      Row
      sum(const Row &terms) const
      {
        Row result{};
        for (int i = 0; i < n; ++i)
          for (int a = 0; a < n; ++a)
            result[i] += series[i][a] * terms[a];
        return result;
      }

      int                 n;
      std::array<Row, 16> series{};
    };

    /// A horizontal face, which looks up or down by the @p sign.
    void
    add_face(const std::vector<Loop> &loops,
             const double             z,
             const double             sign,
             const int                n,
             Facet                   &facet)
    {
      if (loops.empty())
        return;
      Box box;
      for (const Loop &loop : loops)
        for (const Vec3 &point : loop)
          box.add(point);
      const std::vector<double> weights = Interpolation::of(n).over(loops, box);
      for_each_index({}, {n, n, 1}, [&](const Triple &i) {
        const Vec3   point  = box.at(Vec3{gauss_rule(n)[i[0]].x, gauss_rule(n)[i[1]].x});
        const double weight = weights[i[1] * n + i[0]];
        facet.points.push_back({{}, {point.x, point.y, z}, {0, 0, sign * weight}, weight});
      });
    }

    /// Moves the areas of many points to @p n³ points, exactly for polynomials below that degree.
    std::vector<SurfacePoint>
    condensed(const std::vector<SurfacePoint> &points, const int n, const double least_size)
    {
      Box box;
      for (const SurfacePoint &point : points)
        box.add(Box{point.position, point.position + least_size * Vec3{1, 1, 1}});
      std::vector<SurfacePoint>      few;
      const std::vector<GaussPoint> &rule = gauss_rule(n);
      for_each_index({}, {n, n, n}, [&](const Triple &i) {
        few.push_back({{}, box.at(Vec3{rule[i[0]].x, rule[i[1]].x, rule[i[2]].x}), {}});
      });
      const Interpolation &basis = Interpolation::of(n);
      for (const SurfacePoint &point : points)
        {
          const Vec3 u = box.unit_of(point.position);
          const Row  x = basis.values(u.x), y = basis.values(u.y), z = basis.values(u.z);
          auto       target = few.begin();
          for_each_index({}, {n, n, n}, [&](const Triple &i) {
            const double share = x[i[0]] * y[i[1]] * z[i[2]];
            target->area += share * point.area;
            (target++)->measure += share * point.measure;
          });
        }
      return few;
    }

    Facet
    placed_in(const Box &cell, Facet facet)
    {
      for (SurfacePoint &point : facet.points)
        point.unit = cell.unit_of(point.position);
      return facet;
    }
  } // namespace

  std::vector<double>
  fitted_weights(const std::vector<Prism> &prisms, const Box &box, const int n)
  {
    const Interpolation &basis = Interpolation::of(n);
    std::vector<double>  weights(std::size_t(n) * n * n);
    for (const Prism &whole : prisms)
      if (const Prism prism = whole.within(box); !prism.loops.empty())
        {
          const double              height = box.size().z;
          const std::vector<double> plan   = basis.over(prism.loops, box);
          const Row                 below  = basis.integrals((prism.bottom - box.lower.z) / height),
                    above                  = basis.integrals((prism.top - box.lower.z) / height);
          for (std::size_t q = 0; q < weights.size(); ++q)
            weights[q] +=
              plan[q % plan.size()] * height * (above[q / plan.size()] - below[q / plan.size()]);
        }
    return weights;
  }

  Facet
  cut_walls(const Chunk                      &chunk,
            const Box                        &cell,
            const int                         degree,
            const std::function<int(double)> &order)
  {
    // Along this share of a cell the functions are almost cubics, for which two points do.
    constexpr double short_share = 0.15;

    const auto rule = [&](const double length) -> const std::vector<GaussPoint> & {
      return gauss_rule(length < short_share * cell.size().x ? 2 : order(length));
    };
    Facet facet{false, {}};
    for (const auto &[from, to] : chunk.walls)
      {
        const Vec3 span = to - from, area = span.z * Vec3{span.y, -span.x};
        for (const GaussPoint &up : rule(span.z))
          for (const GaussPoint &q : rule(std::hypot(span.x, span.y)))
            facet.points.push_back({{},
                                    from + Vec3{q.x * span.x, q.x * span.y, up.x * span.z},
                                    q.weight * up.weight * area,
                                    q.weight * up.weight * norm(area)});
      }
    const int n = std::min(std::max(order(cell.size().x) + 2, degree + 3), 12);
    for (const Prism &ledge : chunk.ledges)
      add_face(ledge.loops, ledge.top, 1, n, facet);
    for (const Prism &underside : chunk.undersides)
      add_face(underside.loops, underside.top, -1, n, facet);
    if (facet.points.size() > std::size_t(2) * n * n * n)
      facet.points = condensed(facet.points, n, 1e-3 * cell.diameter());
    return placed_in(cell, std::move(facet));
  }

  Facet
  cut_bottom(const Chunk &chunk, const Box &cell, const int n)
  {
    Facet facet{true, {}};
    for (const Prism &prism : chunk.prisms)
      if (prism.bottom <= cell.lower.z + 1e-9 * cell.size().z)
        {
          add_face(prism.loops, prism.bottom, -1, n, facet);
          facet.thinness = cell.size().z / (prism.top - prism.bottom);
        }
    return placed_in(cell, std::move(facet));
  }

  std::vector<SurfacePoint>
  cut_top(const std::vector<Prism> &prisms, const Box &cell, const double lowest, const int n)
  {
    Facet facet{false, {}};
    for (const Prism &prism : prisms)
      if (prism.top >= lowest)
        add_face(prism.loops, prism.top, 1, n, facet);
    return placed_in(cell, std::move(facet)).points;
  }
} // namespace saiga
