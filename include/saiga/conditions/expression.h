#pragma once

#include <saiga/base/parameters.h>
#include <saiga/conditions/boundary_condition.h>

#include <functional>

namespace saiga
{
  /// The expression in x, y, z and t at a @p path, as deal.II's FunctionParser reads it, with the
  /// names in `Conditions/Constants`. Null if the parameter is empty. If it @p may_be_vector, three
  /// expressions with semicolons between them are taken too. Throws an InputError that names the
  /// parameter.
  FunctionPointer
  read_expression(const Parameters  &parameters,
                  const std::string &path,
                  bool               may_be_vector = false);

  /// A user's function as the solvers call it: from any thread, at many points at once, and with an
  /// error that names it where it has no finite value.
  class DataFunction
  {
  public:
    /// Turns a value of the function into what the solvers compute with.
    using Conversion = std::function<double(double)>;

    /// All values go through the @p conversion, if there is one. Messages call the function by its
    /// @p name, unless it came from read_expression(). Before that, values() refuses any
    /// outside the @p range.
    DataFunction(FunctionPointer    function,
                 const std::string &name,
                 Conversion         conversion = nullptr,
                 Range              range      = {});

    /// By component, and then by point.
    std::vector<double>
    values(const std::vector<Vec3> &points, const double time) const
    {
      return evaluate(points, time, true);
    }

    /// The same for points that may lie outside the part, where not a number is no error.
    std::vector<double>
    unchecked_values(const std::vector<Vec3> &points, const double time) const
    {
      return evaluate(points, time, false);
    }

    /// The value of a scalar, or the product of a vector with the unit @p normal.
    double
    normal_component(const Vec3 &point, const Vec3 &normal, double time) const;

    unsigned int
    n_components() const;

    /// What can be told from the text of an expression. Any other function has the defaults.
    struct Dependence
    {
      bool may_vary_in_time = true, may_vary_in_space = true;
      /// Whether it is an expression that has x, y or z in it.
      bool names_coordinates = false;
      /// The numbers and the constants that are written in it.
      std::vector<double> numbers;
    } dependence;

    /// For refuse().
    std::string place;

  private:
    std::vector<double>
    evaluate(const std::vector<Vec3> &points, double time, bool is_checked) const;

    FunctionPointer function;
    Conversion      conversion;
    Range           range;
  };
} // namespace saiga
