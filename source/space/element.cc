#include <saiga/space/element.h>

namespace saiga
{
  namespace
  {
    /// A tetrahedron is a walk along three edges, from corner 0 to corner 7.
    constexpr std::array<std::array<int, 3>, 6> walks{
      {{0, 1, 2}, {1, 2, 0}, {2, 0, 1}, {0, 2, 1}, {1, 0, 2}, {2, 1, 0}}};

    /// Calls `visit(corner, value, gradient)` for the four functions of the tetrahedron at @p unit.
    template <typename Visit>
    void
    for_linear_functions(const Vec3 &unit, const Visit &visit)
    {
      const auto &walk   = *std::find_if(walks.begin(), walks.end() - 1, [&](const auto &w) {
        return unit[w[0]] >= unit[w[1]] && unit[w[1]] >= unit[w[2]];
      });
      int         corner = 0;
      for (int step = 0; step <= 3; ++step)
        {
          Vec3 gradient;
          if (step > 0)
            gradient[walk[step - 1]] = 1;
          if (step < 3)
            gradient[walk[step]] = -1;
          visit(corner, (step == 0 ? 1 : 0) + dot(gradient, unit), gradient);
          corner += step < 3 ? 1 << walk[step] : 0;
        }
    }

    /// The functions of each direction at a point, whose products are the element's.
    struct LineValues
    {
      LineValues(const Element &element, const Vec3 &unit)
      {
        for (int d = 0; d < 3; ++d)
          element.line_values(d, unit[d], value[d], slope[d]);
      }

      std::array<SpanValues, 3> value, slope;
    };
  } // namespace

  Element::Element(const NurbsVolume                     &shape,
                   const Box                             &parameters,
                   const std::array<const LineBasis *, 3> lines,
                   const std::array<int, 3>               index,
                   const bool                             is_simplex)
    : shape(&shape)
    , parameters(parameters)
    , lines(lines)
    , index(index)
    , simplex(is_simplex)
  {}

  std::array<int, 4>
  Element::tetrahedron(const int number)
  {
    const int first = 1 << walks[number][0], second = first + (1 << walks[number][1]);
    return number < 3 ? std::array{0, first, second, 7} :
                        std::array{0, second, first, 7}; // right-handed
  }

  MappedPoint
  Element::map(const Vec3 &unit) const
  {
    MappedPoint point{};
    if (simplex)
      for_linear_functions(unit, [&](const int corner, const double value, const Vec3 &gradient) {
        const Vec3 vertex = shape->position(parameters.at(unit_corner(corner)));
        point.position += value * vertex;
        for (int d = 0; d < 3; ++d)
          point.jacobian[d] += gradient[d] * vertex;
      });
    else
      {
        point = shape->evaluate(parameters.at(unit), parameters.center());
        for (int d = 0; d < 3; ++d)
          point.jacobian[d] = parameters.size()[d] * point.jacobian[d];
      }
    return point;
  }

  void
  Element::values(const Vec3 &unit, NodeValues &values) const
  {
    if (simplex)
      {
        std::fill_n(values.begin(), 8, 0.);
        for_linear_functions(unit, [&](const int corner, const double value, const Vec3 &) {
          values[corner] = value;
        });
        return;
      }
    const LineValues f(*this, unit);
    for (int k = 0, n = 0, p = degree(); k <= p; ++k)
      for (int j = 0; j <= p; ++j)
        for (int i = 0; i <= p; ++i)
          values[n++] = f.value[0][i] * f.value[1][j] * f.value[2][k];
  }

  void
  Element::slopes(const Vec3 &unit, const Vec3 &direction, NodeValues &slopes) const
  {
    if (simplex)
      {
        std::fill_n(slopes.begin(), 8, 0.);
        for_linear_functions(unit, [&](const int corner, double, const Vec3 &gradient) {
          slopes[corner] = dot(gradient, direction);
        });
        return;
      }
    const LineValues f(*this, unit);
    for (int k = 0, n = 0, p = degree(); k <= p; ++k)
      for (int j = 0; j <= p; ++j)
        {
          const double along  = direction.x * f.value[1][j] * f.value[2][k],
                       across = direction.y * f.slope[1][j] * f.value[2][k] +
                                direction.z * f.value[1][j] * f.slope[2][k];
          for (int i = 0; i <= p; ++i)
            slopes[n++] = along * f.slope[0][i] + across * f.value[0][i];
        }
  }

  ValueAndGradient
  Element::unit_field(const NodeValues &coefficients, const Vec3 &unit) const
  {
    ValueAndGradient sum;
    if (simplex)
      {
        for_linear_functions(unit, [&](const int corner, const double value, const Vec3 &gradient) {
          sum.value += coefficients[corner] * value;
          sum.gradient += coefficients[corner] * gradient;
        });
        return sum;
      }
    const LineValues f(*this, unit);
    for (int k = 0, n = 0, p = degree(); k <= p; ++k)
      for (int j = 0; j <= p; ++j)
        {
          double row = 0, row_slope = 0;
          for (int i = 0; i <= p; ++i, ++n)
            {
              row += coefficients[n] * f.value[0][i];
              row_slope += coefficients[n] * f.slope[0][i];
            }
          sum.value += row * f.value[1][j] * f.value[2][k];
          sum.gradient += {row_slope * f.value[1][j] * f.value[2][k],
                           row * f.slope[1][j] * f.value[2][k],
                           row * f.value[1][j] * f.slope[2][k]};
        }
    return sum;
  }

  ValueAndGradient
  Element::field(const NodeValues &coefficients, const Vec3 &unit) const
  {
    // Where det J is below this share of the cube of the cell's size, the patch degenerates, as at
    // a collapsed side. The gradient has no value there, and is given as zero.
    constexpr double least_determinant = 1e-9;

    ValueAndGradient result = unit_field(coefficients, unit);
    const Jacobian   j      = map(unit).jacobian;
    const bool       is_regular =
      determinant(j) > least_determinant * std::pow(norm(j[0]) + norm(j[1]) + norm(j[2]), 3);
    result.gradient = is_regular ? combine(inverse(j), result.gradient) : Vec3();
    return result;
  }
} // namespace saiga
