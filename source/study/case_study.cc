#include <saiga/base/logging.h>
#include <saiga/base/ranks.h>
#include <saiga/base/text/strings.h>
#include <saiga/correction/error_indicator.h>
#include <saiga/simulation/process_summary.h>
#include <saiga/simulation/simulator.h>
#include <saiga/study/case_study.h>

#include <boost/math/statistics/linear_regression.hpp>

namespace saiga
{
  namespace
  {
    std::vector<std::string>
    list_in(const Parameters &parameters, const std::string &path)
    {
      std::vector<std::string> items;
      const std::string        text = parameters.text(path);
      for (const std::string_view item : split(text, ','))
        if (!item.empty())
          items.emplace_back(item);
      return items;
    }

    /// Coarse meshes are not yet in the range where an order holds, and two runs alone scatter with
    /// the place of their knots. So a line is fitted to this many of the finest.
    constexpr std::size_t runs_in_fit = 4;

    /// Over a smaller ratio of DoFs, that scatter is all that a slope shows.
    constexpr double least_growth = 2;

    /// The power of `count^(-1/3)` with which the @p error of the @p runs falls. Both are keys of a
    /// row.
    std::optional<double>
    fitted_order(std::vector<const Json *> runs, const char *count, const char *error)
    {
      std::sort(runs.begin(), runs.end(), [&](const Json *a, const Json *b) {
        return a->at(count) > b->at(count);
      });
      std::vector<double> counts, errors;
      for (std::size_t r = 0; r < std::min(runs.size(), runs_in_fit); ++r)
        {
          counts.push_back(std::log(runs[r]->at(count).get<double>()));
          errors.push_back(std::log(runs[r]->at(error).get<double>()));
        }
      if (counts.front() - counts.back() < std::log(least_growth))
        return std::nullopt;
      return -3 * boost::math::statistics::simple_ordinary_least_squares(counts, errors).second;
    }

    /// The order of convergence of each series in the @p rows of a study, at each time: the power
    /// of DoFs^(-1/3) with which the error over the walls falls. Rows with an error over the volume
    /// add `volume_order`, the power of the cell size with which that falls. A series with too few
    /// runs is left out.
    Json
    convergence_orders(const std::vector<Json> &rows)
    {
      // The runs of a series differ only in the size of their cells.
      std::vector<std::pair<Json, std::vector<const Json *>>> series;
      for (const Json &row : rows)
        if (row["wall_error"] > 0) // not the reference itself
          {
            Json key;
            for (const char *name : {"time_s", "basis", "degree", "strategy"})
              key[name] = row[name];
            auto found = std::find_if(
              series.begin(), series.end(), [&](const auto &one) { return one.first == key; });
            (found != series.end() ? *found : series.emplace_back(key, 0)).second.push_back(&row);
          }

      Json orders = Json::array();
      for (const auto &[key, runs] : series)
        if (const std::optional<double> order = fitted_order(runs, "dofs", "wall_error"))
          {
            orders.emplace_back(key)["order"] = *order;
            // Against cells, since on coarse meshes the DoFs grow more slowly than they do.
            if (runs[0]->contains("volume_error"))
              if (const std::optional<double> in_volume =
                    fitted_order(runs, "cells", "volume_error"))
                orders.back()["volume_order"] = *in_volume;
          }
      return orders;
    }
  } // namespace

  CaseStudy::CaseStudy(const Parameters &given)
    : parameters(given)
    , prepared(parameters)
    , gauge(*prepared.setup)
    , times(parameters.numbers("Study/Times"))
    , dof_limit(parameters.number("Study/DoF limit"))
    , paper(parameters.text("Study/Paper"))
  {
    more_cases = parameters.files("Study/More cases");
    times.resize(std::max<std::size_t>(times.size(), 1), setup().end_time);
    std::sort(times.begin(), times.end());
    if (times.back() > setup().end_time)
      refuse(parameters.place("Study/Times"),
             "{:g} s is after the end time, {:g} s.",
             times.back(),
             setup().end_time);
    for (const std::string &entry : list_in(parameters, "Study/Refinements"))
      add_strategy(entry);
    if (series.empty() || series.front().empty())
      refuse(parameters.place("Study/Bases"),
             "there is nothing to run. Give at least one basis, one refinement and one size.");
    parameters.flag("Output/Report"); // it has its effect in the command
    parameters.warn_of_unread();
  }

  Json
  CaseStudy::run()
  {
    for (std::list<Trial> &trials : series)
      for (auto trial = trials.begin(); trial != trials.end() && attempt(*trial);)
        ++trial;
    if (rows.empty() && !refusal.empty())
      throw InputError(refusal);
    if (rows.empty())
      refuse(parameters.place("Study/DoF limit"),
             "every mesh has more DoFs than this. Raise it, or add larger cell sizes.");

    Json result{{"times", times}, {"paper", paper}, {"reference_correction_K", Json::array()}};
    result.update(describe_process(setup()));
    // The first row of the run with the least flux residual, which needs no reference.
    std::size_t best = 0;
    for (std::size_t last = times.size() - 1, r = 0; r < rows.size(); r += times.size())
      best = rows[r + last]["flux_residual"] < rows[best + last]["flux_residual"] ? r : best;
    for (std::size_t t = 0; t < times.size(); ++t)
      {
        const auto                exact     = gauge.exact_values(times[t]);
        const StudyGauge::Values &reference = exact ? *exact : values[best + t];
        if (std::abs(reference[0]) < 1e-6)
          logging::warn(fmt::format(
            "{}: at {:g} s the correction at the first probe is below 1e-6 K, so the errors there mean little. Choose a later time, or a wall nearer the beam.",
            parameters.place("Output/Probes"),
            times[t]));
        for (std::size_t r = t; r < rows.size(); r += times.size())
          rows[r].update(gauge.errors(values[r], reference));
        result["reference"] =
          exact ? "the exact solution" :
                  "the run with the least flux residual, " + rows[best]["name"].get<std::string>();
        result["reference_correction_K"].push_back(setup().material.platform_temperature +
                                                   reference[0]);
      }
    result["rows"]   = rows;
    result["orders"] = convergence_orders(rows);
    logging::info(fmt::format("Errors are against {}.", result["reference"].get<std::string>()));
    for (const Json &fit : result["orders"])
      if (fit["time_s"] == times.back())
        logging::info(fmt::format("{} {}, {}: the error over the {} has the order {:.1f}.",
                                  fit["basis"].get<std::string>(),
                                  fit["degree"].get<int>(),
                                  fit["strategy"].get<std::string>(),
                                  fit.contains("volume_order") ? "part" : "walls",
                                  fit.value("volume_order", fit["order"].get<double>())));
    return result;
  }

  void
  CaseStudy::add_strategy(const std::string &entry)
  {
    const std::string place = parameters.place("Study/Refinements"), words = fold(entry),
                      refinement = words.substr(0, words.find(' '));
    const bool  is_adaptive      = refinement == "adaptive";
    std::string name             = refinement;
    Parameters  refined          = parameters;
    refined.set("Discretization/Refinement", refinement, place);
    if (words != refinement)
      {
        if (!is_adaptive)
          refuse(place,
                 "in {}, only 'adaptive' may be followed by an indicator. Is a comma missing?",
                 quote(entry));
        refined.set("Discretization/Indicator", words.substr(refinement.size() + 1), place);
        name += " " + refined.text("Discretization/Indicator");
      }
    if (std::count(strategies.begin(), strategies.end(), name) > 0)
      return;
    if (is_adaptive)
      ranks::fail_together([&] { // the indicator reads its parameters, and may refuse them
        Registry<ErrorIndicator>::make(
          (words == refinement ? parameters : refined).text("Discretization/Indicator"),
          parameters);
      });

    for (const std::string &given : list_in(parameters, "Study/Bases"))
      {
        const std::string basis = fold(given), bases_place = parameters.place("Study/Bases");
        const auto        pair = split_words(basis);
        if (pair.size() != 2)
          refuse(bases_place, "{} is not a basis and a degree, such as 'spline 3'.", quote(basis));
        // Tetrahedra cannot be refined locally, and linear elements would need too many levels.
        if ((pair[0] == "simplex" && refinement != "graded" && refinement != "uniform") ||
            (is_adaptive && pair[1] == "1"))
          continue;
        if (strategies.empty() || strategies.back() != name)
          strategies.push_back(name);
        std::vector<double> sizes =
          parameters.numbers(is_adaptive ? "Study/Accuracies" : "Study/Cell sizes");
        std::sort(sizes.rbegin(), sizes.rend());
        series.emplace_back();
        for (const double size : sizes)
          {
            Parameters &own = series.back().emplace_back(Trial{refined, name, size}).parameters;
            own.set("Discretization/Basis", std::string(pair[0]), bases_place);
            own.set("Discretization/Degree", std::string(pair[1]), bases_place);
            own.set("Discretization/Wall cell size", "0");
            own.set(is_adaptive ? "Discretization/Accuracy" : "Discretization/Wall cell size",
                    fmt::format("{}", size),
                    parameters.place("Study/Cell sizes"));
            Discretization::from(own); // which refuses what does not fit together
          }
      }
  }

  /// False if the mesh is past the limit, as the finer ones then are too.
  bool
  CaseStudy::attempt(Trial &trial)
  {
    Parameters       &changed     = trial.parameters;
    const std::string basis       = changed.text("Discretization/Basis"),
                      refinement  = changed.text("Discretization/Refinement");
    const int         degree      = Discretization::from(changed).degree;
    const bool        is_adaptive = refinement == "adaptive";
    const std::string name        = fmt::format(
      "{} {}, {}, {:g}{}", basis, degree, trial.strategy, trial.size, is_adaptive ? "" : " m");
    const double cells = basis == "lagrange" ? dof_limit / std::pow(degree, 3) :
                                               (basis == "simplex" ? 5 * dof_limit : dof_limit);
    changed.set("Discretization/Cell limit", fmt::format("{}", std::min(std::ceil(cells), 2e7)));

    double                          measuring = 0, smallest = infinity;
    std::vector<Json>               found;
    std::vector<StudyGauge::Values> found_values;
    const auto                      observe = [&](const Scene &scene) {
      const TemperatureField field(scene);
      const Stopwatch        aside;
      while (found.size() < times.size() && field.has_reached(times[found.size()]))
        {
          const double time = times[found.size()];
          found_values.push_back(gauge.values(field, time));
          found.emplace_back(gauge.profiles(field, time))
            .update(
              {{"time_s", time},
               {"correction_K", setup().material.platform_temperature + found_values.back()[0]}});
          if (const auto error = gauge.volume_error(field, time))
            found.back()["volume_error"] = *error;
          for (int cell = 0; cell < field.space().n_cells(); ++cell)
            smallest = std::min(smallest, field.space().element(cell).block().size());
        }
      measuring += aside.seconds();
    };
    try
      {
        const Case      variant(changed, setup());
        const Stopwatch watch;
        const auto      simulation = Simulator::on_one_mesh(variant);
        while (simulation->advance(observe))
          continue;
        simulation->finish(observe);
        for (Json &row : found)
          row.update({{"name", name},
                      {"basis", basis},
                      {"degree", degree},
                      {"refinement", refinement},
                      {"strategy", trial.strategy},
                      {"cell_size_m", is_adaptive ? smallest : trial.size},
                      {"dofs", simulation->progress().most_dofs},
                      {"cells", simulation->progress().most_cells},
                      {"seconds", watch.seconds() - measuring}});
      }
    catch (const MeshTooLarge &)
      {
        logging::info(fmt::format("{:<40} left out: it passes Study/DoF limit.", name));
        return false;
      }
    catch (const InputError &error)
      {
        refusal = error.what();
        logging::info(fmt::format("{:<40} left out: {}", name, refusal));
        return true;
      }
    logging::info(fmt::format(
      "{:<40} {:>7} DoFs, {}", name, found[0]["dofs"].get<int>(), in_words(found[0]["seconds"])));
    rows.insert(rows.end(), found.begin(), found.end());
    values.insert(values.end(), found_values.begin(), found_values.end());
    return true;
  }
} // namespace saiga
