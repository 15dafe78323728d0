#include <saiga/base/text/strings.h>
#include <saiga/study/strategy.h>

#include <algorithm>

namespace saiga
{
  Strategy::Strategy(const std::string &entry, const Parameters &parameters)
  {
    const std::string words = fold(entry);
    const std::size_t blank = words.find(' ');
    refinement              = words.substr(0, blank);
    indicator               = blank == std::string::npos ? "" : words.substr(blank + 1);

    Parameters checked = parameters;
    apply_to(checked);
    if (indicator.empty())
      return;
    if (!is_adaptive())
      refuse(parameters.place("Study/Refinements"),
             "in {}, only 'adaptive' may be followed by an indicator. Is a comma missing?",
             quote(entry));
    indicator = checked.text("Discretization/Indicator");
  }

  std::string
  Strategy::name() const
  {
    return indicator.empty() ? refinement : refinement + " " + indicator;
  }

  std::string
  Strategy::file_stem() const
  {
    std::string stem = name();
    std::replace_if(
      stem.begin(), stem.end(), [](const char c) { return c == ' ' || c == '/'; }, '_');
    return stem;
  }

  void
  Strategy::apply_to(Parameters &parameters) const
  {
    const std::string place = parameters.place("Study/Refinements");
    parameters.set("Discretization/Refinement", refinement, place);
    if (is_adaptive() && !indicator.empty())
      parameters.set("Discretization/Indicator", indicator, place);
  }
} // namespace saiga
