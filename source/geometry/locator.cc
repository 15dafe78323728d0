#include <saiga/base/index.h>
#include <saiga/geometry/locator.h>

namespace saiga
{
  namespace
  {
    /// A Gauss-Newton step that leaves alone the parameters that press against the box. A little
    /// damping carries it over points where the Jacobian is singular.
    Vec3
    step_toward(const Vec3 &residual, Jacobian j, const Vec3 &u, const Box &box)
    {
      // The damping, relative to the trace of JᵀJ. It is just above rounding, so it does not slow
      // the steps elsewhere.
      constexpr double damping_share = 1e-13;

      const double damping = damping_share * (dot(j[0], j[0]) + dot(j[1], j[1]) + dot(j[2], j[2]));
      Vec3         step;
      for (bool blocked = true; blocked;)
        {
          Jacobian normal;
          Vec3     right;
          for (int d = 0; d < 3; ++d)
            {
              normal[d] = {dot(j[d], j[0]), dot(j[d], j[1]), dot(j[d], j[2])};
              normal[d][d] += damping;
              right[d] = dot(j[d], residual);
            }
          step    = combine(inverse(normal), right);
          blocked = false;
          for (int d = 0; d < 3 && !blocked; ++d)
            if (right[d] != 0 &&
                ((u[d] <= box.lower[d] && step[d] < 0) || (u[d] >= box.upper[d] && step[d] > 0)))
              {
                j[d]    = {};
                blocked = true;
              }
        }
      return step;
    }

    std::pair<Vec3, double>
    nearest_in_box(const NurbsVolume                &shape,
                   const std::optional<MappedPoint> &affine,
                   const Box                        &box,
                   const Vec3                       &point,
                   const double                      precision)
    {
      // A point outside the box never gets near. So the search ends after a few setbacks, which are
      // steps that leave more than this share of the distance.
      constexpr int    most_iterations = 50, most_setbacks = 3;
      constexpr double setback_share = 0.99;

      if (affine)
        {
          const auto [a, b, c] = inverse(affine->jacobian);
          const Vec3 way       = point - affine->position,
                     u         = box.center() + Vec3{dot(a, way), dot(b, way), dot(c, way)};
          if (std::isfinite(dot(u, u)) && box.squared_distance(u) == 0)
            return {u, 0};
        }

      std::pair<Vec3, double> best{box.center(), infinity};
      Vec3                    u = box.center();
      for (int iteration = 0, setbacks = 0; iteration < most_iterations && setbacks < most_setbacks;
           ++iteration)
        {
          const MappedPoint here     = shape.evaluate(u, box.center());
          const double      distance = norm(point - here.position);
          setbacks += distance > setback_share * best.second ? 1 : 0;
          if (distance < best.second)
            best = {u, distance};
          if (distance <= precision)
            break;
          const Vec3 step = step_toward(point - here.position, here.jacobian, u, box);
          if (!std::isfinite(norm(step)))
            break;
          for (int d = 0; d < 3; ++d)
            u[d] = std::clamp(u[d] + step[d], box.lower[d], box.upper[d]);
        }
      return best;
    }
  } // namespace

  Locator::Locator(const std::vector<Patch> &patches)
  {
    // Newton's method needs a start nearby, so the spans of a curved patch are cut into pieces.
    // Those of a direction with more breakpoints than this are short enough.
    constexpr std::size_t many_breakpoints = 16;
    // A piece may bulge out of the box of its samples, which is widened by this share of its size.
    constexpr double bulge_share = 0.03;
    // What rounding leaves of a position, as a share of its coordinates.
    constexpr double rounding = 1e-13;

    std::vector<Box> boxes;
    for (const Patch &patch : patches)
      {
        const NurbsVolume &shape = shapes.emplace_back(patch.shape);
        Triple             parts;
        for (int d = 0; d < 3; ++d)
          parts[d] = shape.knots(d).breakpoints().size() > many_breakpoints ?
                       1 :
                       2 * shape.knots(d).degree() - 1;
        const bool is_trilinear =
          shape.knots(0).degree() * shape.knots(1).degree() * shape.knots(2).degree() == 1;
        for (const Box &parameters : shape.spans(parts))
          {
            const MappedPoint middle = shape.evaluate(parameters.center());
            Box               box;
            double            bend = 0;
            for_each_index({}, {3, 3, 3}, [&](const Triple &i) {
              const Vec3 u        = parameters.at(Vec3{0.5 * i[0], 0.5 * i[1], 0.5 * i[2]}),
                         position = shape.position(u);
              box.add(position);
              bend = std::max(bend,
                              norm(position - middle.position -
                                   combine(middle.jacobian, u - parameters.center())));
            });
            const Vec3 bulge = bulge_share * box.diameter() * Vec3{1, 1, 1};
            boxes.push_back({box.lower - bulge, box.upper + bulge});
            precision = std::max(precision, rounding * (box.diameter() + norm(box.center())));
            const bool is_affine = is_trilinear && bend <= precision;
            pieces.push_back({int(shapes.size()) - 1,
                              parameters,
                              is_affine ? std::optional(middle) : std::nullopt});
          }
      }
    tree = BoxTree(boxes);
  }

  std::optional<Location>
  Locator::locate(const Vec3 &point, const double tolerance) const
  {
    // The search stops at about the precision, so a point within this many times that is inside,
    // whatever the tolerance.
    constexpr double least_tolerance = 10;

    std::optional<Location> found;
    double                  least = std::max(tolerance, least_tolerance * precision);
    tree.for_each_near({point, point}, tolerance, [&](const int number) {
      if (found && least <= precision)
        return;
      const Piece &piece = pieces[number];
      const auto [u, distance] =
        nearest_in_box(shapes[piece.patch], piece.affine, piece.parameters, point, precision);
      if (distance <= least)
        {
          least = distance;
          found = {piece.patch, u};
        }
    });
    return found;
  }
} // namespace saiga
