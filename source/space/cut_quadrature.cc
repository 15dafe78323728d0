#include <saiga/base/gauss.h>
#include <saiga/space/cut_quadrature.h>

#include "geometry/polylines.h"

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
        return sum(integrals_of_legendre(x));
      }

      /// The integrals of the products of two over loops, by Green's theorem. x runs fastest.
      std::vector<double>
      over(const std::vector<Loop> &loops, const Box &box) const
      {
        // The sum is taken for Legendre's polynomials, which are quicker to evaluate.
        std::array<Row, std::tuple_size_v<Row>> moments;
        std::fill_n(moments.begin(), n, Row{});
        for (const Loop &loop : loops)
          for (std::size_t e = 0; e < loop.size(); ++e)
            if (const Vec3 &a = loop[e], &b = loop[(e + 1) % loop.size()]; a.y != b.y)
              for (const GaussPoint &q : gauss_rule(n))
                {
                  const Vec3 offset  = between(a, b, q.x) - box.lower;
                  const Row  along_x = integrals_of_legendre(offset.x / box.size().x),
                            along_y  = legendre(offset.y / box.size().y);
                  for (int j = 0; j < n; ++j)
                    {
                      const double factor = q.weight * (b.y - a.y) * box.size().x * along_y[j];
                      for (int i = 0; i < n; ++i)
                        moments[j][i] += factor * along_x[i];
                    }
                }

        std::vector<double> weights(std::size_t(n) * n);
        for (int b = 0; b < n; ++b)
          {
            const Row along_x = sum(moments[b]);
            for (int j = 0; j < n; ++j)
              for (int i = 0; i < n; ++i)
                weights[j * n + i] += series[j][b] * along_x[i];
          }
        return weights;
      }

    private:
      Row
      integrals_of_legendre(const double x) const
      {
        const Row p = legendre(x);
        Row       integral{x};
        for (int a = 1; a < n; ++a)
          integral[a] = (p[a + 1] - p[a - 1]) * (1. / (4 * a + 2));
        return integral;
      }

      Row
      legendre(const double x) const
      {
        Row p{1, 2 * x - 1};
        for (int a = 1; a < n; ++a)
          p[a + 1] = ((2 * a + 1) * p[1] * p[a] - a * p[a - 1]) * (1. / (a + 1));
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
      const Box                 box     = box_of(loops);
      const std::vector<double> weights = Interpolation::of(n).over(loops, box);
      for_each_index({}, {n, n, 1}, [&](const Triple &i) {
        const Vec3   point  = box.at(Vec3{gauss_rule(n)[i[0]].x, gauss_rule(n)[i[1]].x});
        const double weight = weights[i[1] * n + i[0]];
        facet.points.push_back({{}, {point.x, point.y, z}, {0, 0, sign * weight}, weight});
      });
    }

    /// The Gauss points of a box, which may be turned.
    struct Nodes
    {
      /// Around some @p points, with @p n in each direction. A box is at least @p least_size wide.
      Nodes(const std::vector<SurfacePoint> &points,
            const std::array<Vec3, 3>       &axes,
            const int                        n,
            const double                     least_size)
        : axes(axes)
        , counts{n, n, n}
      {
        for (const SurfacePoint &point : points)
          box.add(turned(point.position));
        box.upper = box.upper + least_size * Vec3{1, 1, 1};
      }

      Vec3
      turned(const Vec3 &x) const
      {
        return {dot(x, axes[0]), dot(x, axes[1]), dot(x, axes[2])};
      }

      /// Takes fewer where the box is short beside a @p length, which needs them all.
      void
      thin(const double length)
      {
        // The error of m points goes with the m-th power of the length. They are allowed less of it
        // than all have, whose errors mostly cancel along a surface.
        constexpr double share_of_error = 1. / 16;

        for (int d = 0; d < 3; ++d)
          for (const double allowed = std::ldexp(share_of_error, -counts[d]);
               counts[d] > 1 && std::pow(box.size()[d] / (2 * length), counts[d] - 1) < allowed;)
            --counts[d];
      }

      std::size_t
      size() const
      {
        return std::size_t(counts[0]) * counts[1] * counts[2];
      }

      std::array<Vec3, 3> axes;
      Box                 box;
      Triple              counts;
    };

    constexpr std::array<Vec3, 3> plain_axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

    /// The last one is the mean normal of the @p points, and the first is horizontal.
    std::array<Vec3, 3>
    axes_along(const std::vector<SurfacePoint> &points)
    {
      Vec3 normal;
      for (const SurfacePoint &point : points)
        normal = normal + point.area;
      const Vec3 along{-normal.y, normal.x};
      if (norm(along) == 0)
        return plain_axes;
      return {along / norm(along),
              cross(normal, along) / (norm(normal) * norm(along)),
              normal / norm(normal)};
    }

    /// Moves the areas of many @p points to the @p nodes, exactly for the polynomials that those
    /// interpolate.
    std::vector<SurfacePoint>
    condensed(const std::vector<SurfacePoint> &points, const Nodes &nodes)
    {
      // Four sums for each height: the area's components, and the measure.
      const Triple        &n       = nodes.counts;
      const std::size_t    size    = std::size_t(n[0]) * n[1];
      const Interpolation &along_x = Interpolation::of(n[0]), &along_y = Interpolation::of(n[1]),
                          &along_z = Interpolation::of(n[2]);
      std::vector<double> plan(size), sums(4 * nodes.size());
      for (const SurfacePoint &point : points)
        {
          const Vec3 u = nodes.box.unit_of(nodes.turned(point.position));
          const Row  x = along_x.values(u.x), y = along_y.values(u.y), z = along_z.values(u.z);
          for_each_index({}, {n[0], n[1], 1}, [&](const Triple &i) {
            plan[i[1] * n[0] + i[0]] = x[i[0]] * y[i[1]];
          });
          for (std::size_t c = 0; c < 4; ++c)
            if (const double amount = c < 3 ? point.area[int(c)] : point.measure; amount != 0)
              for (std::size_t k = 0; k < std::size_t(n[2]); ++k)
                {
                  const double  share = amount * z[k];
                  double *const to    = &sums[(4 * k + c) * size];
                  for (std::size_t q = 0; q < size; ++q)
                    to[q] += share * plan[q];
                }
        }

      std::vector<SurfacePoint> few;
      for_each_index({}, n, [&](const Triple &i) {
        const double *const sum = &sums[4 * size * i[2] + std::size_t(i[1]) * n[0] + i[0]];
        const Vec3          x   = nodes.box.at(
          Vec3{gauss_rule(n[0])[i[0]].x, gauss_rule(n[1])[i[1]].x, gauss_rule(n[2])[i[2]].x});
        few.push_back({{},
                       x.x * nodes.axes[0] + x.y * nodes.axes[1] + x.z * nodes.axes[2],
                       {sum[0], sum[size], sum[2 * size]},
                       sum[3 * size]});
      });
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
            const std::function<int(double)> &order,
            const bool                        is_exact)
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

    // A staircase is nearly flat, so a box along it needs few points across.
    Nodes nodes(facet.points, plain_axes, n, 1e-3 * cell.diameter());
    if (!is_exact && !facet.points.empty())
      {
        Nodes along(facet.points, axes_along(facet.points), n, 1e-3 * cell.diameter());
        nodes.thin(cell.size().x);
        along.thin(cell.size().x);
        if (along.size() < nodes.size())
          nodes = along;
      }
    if (facet.points.size() > nodes.size())
      facet.points = condensed(facet.points, nodes);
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
