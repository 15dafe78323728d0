#include <saiga/analytic/material.h>
#include <saiga/base/text/strings.h>
#include <saiga/conditions/expression.h>

#include <deal.II/base/function_parser.h>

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

      std::string      place;
      bool             names_coordinates = false, names_time = false;
      std::set<double> numbers;
    };

    bool
    is_in_name(const char c)
    {
      return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_';
    }

    std::set<std::string>
    words_in(std::string text)
    {
      std::replace_if(text.begin(), text.end(), std::not_fn(is_in_name), ' ');
      const std::vector<std::string_view> words = split_words(text);
      return {words.begin(), words.end()};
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

    std::set<double>
    numbers_in(const std::string &text, const std::map<std::string, double> &constants)
    {
      std::set<double> numbers;
      for (const std::string &word : words_in(text))
        if (const auto constant = constants.find(word); constant != constants.end())
          numbers.insert(constant->second);
      for (const char *at = text.data(), *const end = at + text.size(); at < end;)
        if (double number = 0; std::isdigit(static_cast<unsigned char>(*at)) != 0 || *at == '.')
          {
            at = std::max(std::from_chars(at, end, number).ptr, at + 1);
            numbers.insert(number);
          }
        else
          at = is_in_name(*at) ? std::find_if_not(at, end, is_in_name) : at + 1;
      return numbers;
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
      if (const auto words = words_in(text); words.count("rand") + words.count("rand_seed") > 0)
        refuse(place, "random numbers would differ from call to call. Leave them out.");
    }

    /// Runs @p parse, and returns the parser's complaint if it has one. deal.II prints that before
    /// it throws.
    template <typename Parse>
    std::optional<std::string>
    complaint_of(const Parse &parse)
    {
      std::ostringstream         printed;
      std::streambuf *const      console = std::cerr.rdbuf(printed.rdbuf());
      std::optional<std::string> complaint;
      try
        {
          parse();
        }
      catch (const std::exception &)
        {
          const std::string all  = printed.str();
          const std::size_t from = all.find('<'), to = all.find(">\n");
          complaint = from < to && to != std::string::npos ? all.substr(from + 1, to - from - 1) :
                                                             "it is not well formed";
          if (!complaint->empty() && complaint->back() == '.')
            complaint->pop_back();
        }
      std::cerr.rdbuf(console);
      return complaint;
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
    const auto expression = std::make_shared<Expression>(unsigned(components.size()));
    if (const auto complaint = complaint_of([&] {
          expression->initialize("x,y,z,t", components, constants, true);
          for (unsigned int component = 0; component < components.size(); ++component)
            expression->value({}, component);
        }))
      refuse(
        place,
        "cannot read {}: {}. It may use x, y and z in m, t in s, the names in Conditions/Constants, and ^ for powers.",
        quote(text),
        *complaint);
    const std::set<std::string> words = words_in(text);
    expression->names_coordinates     = words.count("x") + words.count("y") + words.count("z") > 0;
    expression->names_time            = words.count("t") > 0;
    expression->numbers               = numbers_in(text, constants);
    expression->place                 = place;
    return expression;
  }

  DataFunction::DataFunction(FunctionPointer    given,
                             const std::string &name,
                             Conversion         conversion,
                             const Range        range)
    : function(std::move(given))
    , origin(name)
    , conversion(std::move(conversion))
    , range(range)
  {
    if (const auto *const expression = dynamic_cast<const Expression *>(function.get()))
      origin = expression->place;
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

  bool
  DataFunction::names_coordinates() const
  {
    const auto *const expression = dynamic_cast<const Expression *>(function.get());
    return expression != nullptr && expression->names_coordinates;
  }

  bool
  DataFunction::may_vary_in_time() const
  {
    const auto *const expression = dynamic_cast<const Expression *>(function.get());
    return expression == nullptr || expression->names_time;
  }

  bool
  DataFunction::may_vary_in_space() const
  {
    return names_coordinates() || dynamic_cast<const Expression *>(function.get()) == nullptr;
  }

  std::vector<double>
  DataFunction::named_numbers() const
  {
    if (const auto *const expression = dynamic_cast<const Expression *>(function.get()))
      return {expression->numbers.begin(), expression->numbers.end()};
    return {};
  }

  std::vector<double>
  DataFunction::converted(std::vector<double> values) const
  {
    for (double &value : values)
      value = conversion && std::isfinite(value) ? conversion(value) : value;
    return values;
  }

  std::vector<double>
  DataFunction::unchecked_values(const std::vector<Vec3> &points, const double time) const
  {
    return converted(raw_values(points, time));
  }

  std::vector<double>
  DataFunction::raw_values(const std::vector<Vec3> &points, const double time) const
  {
    std::vector<dealii::Point<3>> places;
    places.reserve(points.size());
    for (const Vec3 &point : points)
      places.emplace_back(point.x, point.y, point.z);

    // A function has one time for all threads, and several conditions may share a function.
    static std::mutex     mutex;
    const std::lock_guard lock(mutex);
    function->set_time(time);
    std::vector<double> all, some(points.size());
    for (unsigned int component = 0; component < n_components(); ++component)
      {
        function->value_list(places, some, component);
        all.insert(all.end(), some.begin(), some.end());
      }
    return all;
  }

  std::vector<double>
  DataFunction::values(const std::vector<Vec3> &points, const double time) const
  {
    std::vector<double> all = raw_values(points, time);
    for (std::size_t i = 0; i < all.size(); ++i)
      if (!std::isfinite(all[i]))
        refuse(
          origin,
          "there is no finite value at {} m and t = {:g} s. Look for a division by zero, or the root or logarithm of a negative number.",
          to_string(points[i % points.size()]),
          time);
      else if (all[i] < range.least || all[i] > range.most)
        refuse(
          origin,
          "the value is {:g} at {} m and t = {:g} s, but must be from {:g} to {:g}. Check the units: they are SI, with temperatures in kelvin.",
          all[i],
          to_string(points[i % points.size()]),
          time,
          range.least,
          range.most);
    return converted(std::move(all));
  }
} // namespace saiga
