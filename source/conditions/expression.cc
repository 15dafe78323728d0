#include <saiga/analytic/material.h>
#include <saiga/base/text/strings.h>
#include <saiga/conditions/expression.h>

#include <deal.II/base/function_parser.h>

#include <boost/scope_exit.hpp>

#include <charconv>
#include <iostream>
#include <mutex>
#include <set>
#include <sstream>

namespace saiga
{
  static_assert(std::is_same_v<BoundaryId, dealii::types::boundary_id>);

  namespace
  {
    /// The parser's time grows with the square of an expression's length.
    constexpr std::size_t most_characters = 10'000;

    struct Expression : dealii::FunctionParser<3>
    {
      using dealii::FunctionParser<3>::FunctionParser;

      std::string              place;
      DataFunction::Dependence dependence;
    };

    bool
    is_in_name(const char c)
    {
      return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
    }

    std::map<std::string, double>
    read_constants(const Parameters &parameters)
    {
      const Material                material = Material::from(parameters);
      std::map<std::string, double> constants{{"pi", pi},
                                              {"k", material.conductivity},
                                              {"rho", material.density},
                                              {"c", material.specific_heat},
                                              {"alpha", material.diffusivity()}};
      const std::string             path = "Conditions/Constants", text = parameters.text(path);
      std::set<std::string>         taken{"x", "y", "z", "t"};
      for (const std::string_view entry : split(text, ','))
        if (!entry.empty())
          {
            const std::vector<std::string_view> sides = split(entry, '=');
            const std::string                   name(sides[0]);
            const auto value = sides.size() == 2 ? to_number(sides[1]) : std::nullopt;
            if (!value || name.empty() || !std::all_of(name.begin(), name.end(), is_in_name) ||
                std::isdigit(static_cast<unsigned char>(name[0])) != 0)
              refuse(parameters.place(path),
                     "{} is not a name and a number, such as 'w = 2.5e3'.",
                     quote(entry));
            if (constexpr std::size_t longest = 100; name.size() > longest) // muparser's limit
              refuse(parameters.place(path), "a name may have at most {} letters.", longest);
            if (!taken.insert(name).second)
              refuse(parameters.place(path), "the name {} is taken. Choose another.", quote(name));
            constants[name] = *value;
          }
      return constants;
    }

    /// Goes through the names and the numbers of a @p text. It refuses one that is random.
    DataFunction::Dependence
    dependence_of(const std::string                   &text,
                  const std::map<std::string, double> &constants,
                  const std::string                   &place)
    {
      std::set<double> numbers;
      bool             names_time = false, names_coordinates = false;
      for (const char *at = text.data(), *const end = at + text.size(); at < end;)
        if (double number = 0; std::isdigit(static_cast<unsigned char>(*at)) != 0 || *at == '.')
          {
            at = std::max(std::from_chars(at, end, number).ptr, at + 1);
            numbers.insert(number);
          }
        else
          {
            const std::string name(at, std::find_if_not(at, end, is_in_name));
            at += std::max<std::size_t>(name.size(), 1);
            if (name == "rand" || name == "rand_seed")
              refuse(place, "random numbers would differ from call to call. Leave them out.");
            if (constants.count(name) > 0)
              numbers.insert(constants.at(name));
            names_time |= name == "t";
            names_coordinates |= name == "x" || name == "y" || name == "z";
          }
      return {names_time, names_coordinates, names_coordinates, {numbers.begin(), numbers.end()}};
    }

    /// Refuses what the parser would take, but not as it was meant.
    void
    require_plain(const std::string &text, const std::string &place)
    {
      if (text.empty())
        refuse(place, "one of the expressions is empty. Write 0 there.");
      int depth = 0;
      for (std::size_t i = 0; i < text.size(); ++i)
        {
          depth += int(text[i] == '(') - int(text[i] == ')');
          if (text[i] == ',' && depth == 0)
            refuse(
              place,
              "{} has a comma outside of brackets. Write numbers with a decimal point, and part the components of a vector with semicolons.",
              quote(text));
          if (text[i] == '=' && text[i + 1] != '=' &&
              (i == 0 || std::string_view("<>!=").find(text[i - 1]) == std::string_view::npos))
            refuse(place,
                   "{} has a single '='. Give the right-hand side alone, and compare with '=='.",
                   quote(text));
        }
    }
  } // namespace

  FunctionPointer
  read_expression(const Parameters &parameters, const std::string &path, const bool may_be_vector)
  {
    const std::string text = parameters.text(path), place = parameters.place(path);
    if (text.empty())
      return nullptr;
    if (text.size() > most_characters)
      refuse(place, "the expression is longer than the limit of {} characters.", most_characters);
    std::vector<std::string> components;
    for (const std::string_view component : split(text, ';'))
      require_plain(components.emplace_back(component), place);
    if (components.size() != 1 && !(may_be_vector && components.size() == 3))
      refuse(place,
             "there are {} expressions with semicolons between them. Give one{}.",
             components.size(),
             may_be_vector ? ", or three for a vector" : "");

    const std::map<std::string, double> constants = read_constants(parameters);
    const auto expression  = std::make_shared<Expression>(unsigned(components.size()));
    expression->place      = place;
    expression->dependence = dependence_of(text, constants, place);

    // deal.II prints the parser's complaint, between < and >, before it throws.
    std::ostringstream    printed;
    std::streambuf *const console = std::cerr.rdbuf(printed.rdbuf());
    BOOST_SCOPE_EXIT_ALL(&)
    {
      std::cerr.rdbuf(console);
    };
    try
      {
        expression->initialize("x,y,z,t", components, constants, true);
        for (unsigned int component = 0; component < components.size(); ++component)
          expression->value({}, component);
      }
    catch (const std::exception &)
      {
        const std::string all  = printed.str();
        const std::size_t from = all.find('<'), to = all.find(">\n");
        refuse(
          place,
          "cannot read {}: {}. It may use x, y and z in m, t in s, the names in Conditions/Constants, and ^ for powers.",
          quote(text),
          from < to && to != std::string::npos ?
            all.substr(from + 1, all.find_last_not_of('.', to - 1) - from) :
            "it is not well formed");
      }
    return expression;
  }

  DataFunction::DataFunction(FunctionPointer    given,
                             const std::string &name,
                             Conversion         conversion,
                             const Range        range)
    : place(name)
    , function(std::move(given))
    , conversion(std::move(conversion))
    , range(range)
  {
    if (const auto *const expression = dynamic_cast<const Expression *>(function.get()))
      std::tie(place, dependence) = std::tie(expression->place, expression->dependence);
  }

  double
  DataFunction::normal_component(const Vec3 &point, const Vec3 &normal, const double time) const
  {
    const std::vector<double> found = values({point}, time);
    return found.size() == 1 ? found[0] : dot(Vec3{found[0], found[1], found[2]}, normal);
  }

  unsigned int
  DataFunction::n_components() const
  {
    return function->n_components;
  }

  std::vector<double>
  DataFunction::evaluate(const std::vector<Vec3> &points,
                         const double             time,
                         const bool               is_checked) const
  {
    std::vector<dealii::Point<3>> places;
    places.reserve(points.size());
    for (const Vec3 &point : points)
      places.emplace_back(point.x, point.y, point.z);

    // A function has one time for all threads, and several conditions may share a function.
    static std::mutex mutex;
    std::unique_lock  lock(mutex);
    function->set_time(time);
    std::vector<double> all, some(points.size());
    for (unsigned int component = 0; component < n_components(); ++component)
      {
        function->value_list(places, some, component);
        all.insert(all.end(), some.begin(), some.end());
      }
    lock.unlock();

    for (std::size_t i = 0; i < all.size(); ++i)
      if (is_checked && !std::isfinite(all[i]))
        refuse(
          place,
          "there is no finite value at {} m and t = {:g} s. Look for a division by zero, or the root or logarithm of a negative number.",
          to_string(points[i % points.size()]),
          time);
      else if (is_checked && (all[i] < range.least || all[i] > range.most))
        refuse(
          place,
          "the value is {:g} at {} m and t = {:g} s, but must be from {:g} to {:g}. Check the units: they are SI, with temperatures in kelvin.",
          all[i],
          to_string(points[i % points.size()]),
          time,
          range.least,
          range.most);
      else if (conversion && std::isfinite(all[i]))
        all[i] = conversion(all[i]);
    return all;
  }
} // namespace saiga
