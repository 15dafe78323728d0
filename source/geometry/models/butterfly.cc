#include <saiga/geometry/model.h>

namespace saiga
{
  namespace
  {
    /// A cubic Bézier curve, in mm.
    using Curve = std::array<Vec3, 4>;

    Curve
    straight(const Vec3 &from, const Vec3 &to)
    {
      return {from, between(from, to, 1. / 3), between(from, to, 2. / 3), to};
    }

    Curve
    mirrored(Curve curve)
    {
      for (Vec3 &point : curve)
        point.x = -point.x;
      return curve;
    }

    /// The Coons patch between four curves, 2 mm high. At each of four levels, its rows are drawn
    /// toward the @p inner curve, to the shares in @p spread.
    NurbsVolume
    loft(const Curve                 &inner,
         const Curve                 &outer,
         const Curve                 &rear,
         const Curve                 &front,
         const std::array<double, 4> &spread)
    {
      std::vector<ControlPoint> net;
      for_each_index({}, {4, 4, 4}, [&](const Triple &index) {
        const auto [i, j, k] = index;
        const double u = i / 3., v = j / 3.;
        const Vec3   point = between(inner[j], outer[j], u) + between(rear[i], front[i], v) -
                           between(between(rear[0], rear[3], u), between(front[0], front[3], u), v);
        net.push_back({1e-3 * (between(inner[j], point, spread[k]) + Vec3{0, 0, 2. * k / 3})});
      });
      const KnotVector cubic = KnotVector::bezier(3);
      return {{cubic, cubic, cubic}, std::move(net)};
    }

    /// A design of our own, since the paper's is not public: an upright body, and four wings that
    /// narrow above the platform and then overhang.
    class Butterfly : public GeometryModel
    {
    public:
      static void
      declare_parameters(Parameters & /*parameters*/)
      {}

      explicit Butterfly(const Parameters & /*parameters*/)
      {}

      Part
      make_part() const override
      {
        // The right side of the body, from tail to head.
        const std::array<Curve, 4> flank{
          {{{{0.22, -3.2}, {0.38, -2.6}, {0.45, -1.95}, {0.45, -1.3}}},
           straight({0.45, -1.3}, {0.5, 0.2}),
           straight({0.5, 0.2}, {0.45, 1.7}),
           {{{0.45, 1.7}, {0.42, 2.0}, {0.52, 2.35}, {0.36, 2.65}}}}};
        // The outer, rear and front edges of the hind wing and the fore wing.
        const std::array<std::array<Curve, 3>, 2> wings{
          {{{{{{2.4, -5.0}, {3.6, -4.4}, {4.6, -2.6}, {3.9, -1.1}}},
             {{{0.45, -1.3}, {1.0, -2.4}, {1.2, -4.0}, {2.4, -5.0}}},
             {{{0.5, 0.2}, {1.6, -0.15}, {3.0, -0.2}, {3.9, -1.1}}}}},
           {{{{{4.1, 1.0}, {4.7, 2.1}, {5.25, 3.7}, {4.9, 4.9}}},
             {{{0.5, 0.2}, {1.7, 0.45}, {3.0, 0.4}, {4.1, 1.0}}},
             {{{0.45, 1.7}, {1.5, 3.1}, {3.1, 5.0}, {4.9, 4.9}}}}}}};
        const std::array<double, 4> upright{1, 1, 1, 1}, waisted{0.88, 0.66, 0.94, 1};

        const auto across = [](const Vec3 &right, const double bulge) {
          Curve curve = straight({-right.x, right.y}, right);
          curve[1].y = curve[2].y = right.y + bulge;
          return curve;
        };
        std::vector<Patch> patches;
        for (std::size_t s = 0; s < flank.size(); ++s)
          patches.push_back({loft(mirrored(flank[s]),
                                  flank[s],
                                  across(flank[s][0], s == 0 ? -0.1 : 0),
                                  across(flank[s][3], s == 3 ? 0.15 : 0),
                                  upright),
                             "the butterfly's body"});
        for (std::size_t w = 0; w < wings.size(); ++w)
          {
            const auto &[outer, rear, front] = wings[w];
            patches.push_back(
              {loft(flank[w + 1], outer, rear, front, waisted), "the butterfly's right wing"});
            patches.push_back(
              {loft(
                 mirrored(flank[w + 1]), mirrored(outer), mirrored(rear), mirrored(front), waisted),
               "the butterfly's left wing"});
          }
        return Part(std::move(patches));
      }
    };

    const bool registered = Registry<GeometryModel>::add<Butterfly>("butterfly");
  } // namespace
} // namespace saiga
