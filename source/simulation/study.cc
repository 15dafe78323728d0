#include <saiga/base/error.h>
#include <saiga/base/log.h>
#include <saiga/base/output_file.h>
#include <saiga/base/ranks.h>
#include <saiga/base/strings.h>
#include <saiga/simulation/simulation.h>
#include <saiga/simulation/study.h>

#include "results.h"
#include "study_gauge.h"

namespace saiga
{
  namespace
  {
    /// One run. Its size is the wall cell size, or for an adaptive run the accuracy.
    struct Trial
    {
      std::string basis, degree, refinement;
      double      size;
    };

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

    /// The runs of one case.
    class CaseStudy
    {
    public:
      explicit CaseStudy(const Parameters &given)
        : parameters(given)
        , job(parameters)
        , gauge(*job.setup)
        , times(parameters.numbers("Study/Times"))
      {
        times.resize(std::max<std::size_t>(times.size(), 1), setup().end_time);
        std::sort(times.begin(), times.end());
        if (times.back() > setup().end_time)
          refuse(parameters.place("Study/Times"),
                 "{:g} s is after the end time, {:g} s.",
                 times.back(),
                 setup().end_time);
        for (const std::string &refinement : list_in(parameters, "Study/Refinements"))
          for (const std::string &basis : list_in(parameters, "Study/Bases"))
            add_series(fold(basis), fold(refinement));
        if (series.empty() || series[0].empty())
          refuse(parameters.place("Study/Bases"),
                 "there is nothing to run. Give at least one basis, one refinement and one size.");
      }

      const Case &
      setup() const
      {
        return *job.setup;
      }

      bool
      wants_report() const
      {
        return job.wants_report;
      }

      Json
      run()
      {
        for (const std::vector<Trial> &trials : series)
          for (auto trial = trials.begin(); trial != trials.end() && attempt(*trial);)
            ++trial;
        if (rows.empty())
          refuse(parameters.place("Study/DoF limit"),
                 "every mesh has more DoFs than this. Raise it, or add larger cell sizes.");

        Json              result{{"times", times},
                    {"paper", parameters.text("Study/Paper")},
                    {"reference_correction_K", Json::array()}};
        const std::size_t finest = finest_row();
        for (std::size_t t = 0; t < times.size(); ++t)
          {
            const auto                exact     = gauge.exact_values(times[t]);
            const StudyGauge::Values &reference = exact ? *exact : values[finest + t];
            for (std::size_t r = t; r < rows.size(); r += times.size())
              rows[r].update(gauge.errors(values[r], reference));
            result["reference"] = exact ?
                                    "the exact solution" :
                                    "the finest run, " + rows[finest]["name"].get<std::string>();
            result["reference_correction_K"].push_back(setup().material.platform_temperature +
                                                       reference[0]);
          }
        result["rows"] = rows;
        log::info(fmt::format("Errors are against {}.", result["reference"].get<std::string>()));
        return result;
      }

    private:
      void
      add_series(const std::string &basis, const std::string &refinement)
      {
        const auto words = split_words(basis);
        if (words.size() != 2)
          refuse(parameters.place("Study/Bases"),
                 "{} is not a basis and a degree, such as 'spline 3'.",
                 quote(basis));
        // Adaptive runs start from the coarsest mesh, which suits only the higher degrees.
        if (refinement != "graded" &&
            (words[0] == "simplex" || (refinement == "adaptive" && words[1] == "1")))
          return;
        std::vector<double> sizes =
          parameters.numbers(refinement == "adaptive" ? "Study/Accuracies" : "Study/Cell sizes");
        std::sort(sizes.rbegin(), sizes.rend());
        series.emplace_back();
        for (const double size : sizes)
          Discretization::from(parameters_of(series.back().emplace_back(
            Trial{std::string(words[0]), std::string(words[1]), refinement, size})));
      }

      Parameters
      parameters_of(const Trial &trial) const
      {
        Parameters changed = parameters;
        changed.set("Discretization/Basis", trial.basis, parameters.place("Study/Bases"));
        changed.set("Discretization/Degree", trial.degree, parameters.place("Study/Bases"));
        changed.set(
          "Discretization/Refinement", trial.refinement, parameters.place("Study/Refinements"));
        changed.set("Discretization/Wall cell size", "0");
        changed.set(trial.refinement == "adaptive" ? "Discretization/Accuracy" :
                                                     "Discretization/Wall cell size",
                    fmt::format("{}", trial.size),
                    parameters.place("Study/Cell sizes"));
        return changed;
      }

      /// False if the mesh is past the limit, as the finer ones then are too.
      bool
      attempt(const Trial &trial)
      {
        const double      limit   = parameters.number("Study/DoF limit");
        const std::string name    = fmt::format("{} {}, {}, {:g}{}",
                                             trial.basis,
                                             trial.degree,
                                             trial.refinement,
                                             trial.size,
                                             trial.refinement == "adaptive" ? "" : " m");
        Parameters        changed = parameters_of(trial);
        changed.set("Discretization/Cell limit",
                    fmt::format("{}",
                                std::ceil(trial.basis == "lagrange" ?
                                            limit / std::pow(std::stod(trial.degree), 3) :
                                            (trial.basis == "simplex" ? 5 * limit : limit))));

        double                          measuring = 0, smallest = infinity;
        std::vector<Json>               found;
        std::vector<StudyGauge::Values> found_values;
        const auto                      observe = [&](const TemperatureField &field) {
          const Stopwatch aside;
          while (found.size() < times.size() && field.has_reached(times[found.size()]))
            {
              const double time = times[found.size()];
              found_values.push_back(gauge.values(field, time));
              found.emplace_back(gauge.profiles(field, time))
                .update({{"time_s", time},
                         {"correction_K",
                          setup().material.platform_temperature + found_values.back()[0]}});
              for (int cell = 0; cell < field.space().n_cells(); ++cell)
                smallest = std::min(smallest, field.space().element(cell).block().size());
            }
          measuring += aside.seconds();
        };
        try
          {
            const Case      variant(changed);
            const Stopwatch watch;
            Simulation      simulation(variant);
            while (simulation.advance(observe))
              continue;
            simulation.finish(observe);
            for (Json &row : found)
              row.update({{"name", name},
                          {"basis", trial.basis},
                          {"degree", std::stoi(trial.degree)},
                          {"refinement", trial.refinement},
                          {"cell_size_m", trial.refinement == "adaptive" ? smallest : trial.size},
                          {"dofs", simulation.progress().most_dofs},
                          {"seconds", watch.seconds() - measuring}});
          }
        catch (const InputError &error)
          {
            const bool is_too_large =
              std::string(error.what()).find("cells or more") != std::string::npos;
            log::info(fmt::format("{:<34} left out: {}",
                                  name,
                                  is_too_large ? "it passes Study/DoF limit." : error.what()));
            return !is_too_large;
          }
        log::info(fmt::format("{:<34} {:>7} DoFs, {}",
                              name,
                              found[0]["dofs"].get<int>(),
                              in_words(found[0]["seconds"])));
        rows.insert(rows.end(), found.begin(), found.end());
        values.insert(values.end(), found_values.begin(), found_values.end());
        return true;
      }

      /// The first row of the run with the least flux residual, which needs no reference.
      std::size_t
      finest_row() const
      {
        std::size_t best = 0;
        for (std::size_t last = times.size() - 1, r = 0; r < rows.size(); r += times.size())
          best = rows[r + last]["flux_residual"] < rows[best + last]["flux_residual"] ? r : best;
        return best;
      }

      Parameters                      parameters;
      Job                             job;
      StudyGauge                      gauge;
      std::vector<double>             times;
      std::vector<std::vector<Trial>> series;
      /// For each run, one for each time.
      std::vector<Json>               rows;
      std::vector<StudyGauge::Values> values;
    };

    /// A table for each refinement, at the last time. That of the first is named @p stem alone.
    void
    write_tables(const Json &result, const std::filesystem::path &stem)
    {
      std::map<std::string, std::string> tables;
      for (const Json &row : result["rows"])
        if (row["time_s"] == result["times"].back())
          {
            const std::string refinement = row["refinement"],
                              suffix     = refinement == result["rows"][0]["refinement"] ?
                                             "" :
                                             "_" + refinement;
            std::string &table =
              tables
                .try_emplace(
                  suffix,
                  "basis,degree,cell_size_m,dofs,correction_K,point_error,wall_error,flux_residual,seconds\n")
                .first->second;
            const auto number = [&](const char *key) {
              return row[key].get<double>();
            };
            table += fmt::format("{},{},{:g},{:.0f},{:.9g},{:.5g},{:.5g},{:.5g},{:.3g}\n",
                                 row["basis"].get<std::string>(),
                                 row["degree"].get<int>(),
                                 number("cell_size_m"),
                                 number("dofs"),
                                 number("correction_K"),
                                 number("point_error"),
                                 number("wall_error"),
                                 number("flux_residual"),
                                 number("seconds"));
          }
      ranks::on_first([&] {
        for (const auto &[suffix, table] : tables)
          write_file(stem.string() + suffix + ".csv", table);
      });
    }
  } // namespace

  void
  declare_study_parameters(Parameters &parameters)
  {
    parameters.declare({"Study/Bases",
                        Parameters::Kind::text,
                        "simplex 1, lagrange 1, lagrange 2, spline 2, spline 3",
                        "",
                        "The bases that 'saiga study' compares, each with its degree."});
    parameters.declare(
      {"Study/Refinements",
       Parameters::Kind::text,
       "graded",
       "",
       "Any of graded, local and adaptive. study.csv holds the first, and study_NAME.csv the others."});
    parameters.declare_numbers(
      "Study/Cell sizes", "200e-6, 100e-6, 50e-6, 25e-6", "m", {1e-9, 10}, "The wall cell sizes.");
    parameters.declare_numbers("Study/Accuracies",
                               "0.1, 0.03, 0.01, 0.003",
                               "",
                               {1e-5, 0.2},
                               "These take the place of the sizes in adaptive runs.");
    parameters.declare_numbers(
      "Study/Times", "", "s", {1e-12, 1e9}, "When to measure. By default, at the end time.");
    parameters.declare_number(
      "Study/DoF limit",
      1e5,
      "",
      {1, 2e7},
      "A basis is taken no further than to about so many degrees of freedom. Tetrahedra, the paper's baseline, may have five times as many.");
    parameters.declare_choice("Study/Paper",
                              "none",
                              {"none", "single pulse", "contour"},
                              "Which of the paper's figures the report sets beside ours.");
    parameters.declare(
      {"Study/More cases",
       Parameters::Kind::files,
       "",
       "",
       "Further .prm files to study for the same report. Their tables are study_CASE.csv."});
  }

  Json
  study(const Parameters &parameters)
  {
    std::vector<std::pair<std::string, std::unique_ptr<CaseStudy>>> cases;
    cases.emplace_back("", std::make_unique<CaseStudy>(parameters));
    for (const std::string &name : list_in(parameters, "Study/More cases"))
      cases.emplace_back(std::filesystem::path(name).stem(),
                         std::make_unique<CaseStudy>(make_parameters(read_prm_file(name))));

    const Case &first   = cases[0].second->setup();
    Json        results = Json::array();
    for (const auto &[name, one] : cases)
      {
        results.emplace_back(one->run())["name"] = name;
        open_directory(first);
        write_tables(results.back(), first.directory / (name.empty() ? "study" : "study_" + name));
      }
    ranks::on_first([&] {
      write_file(first.directory / "study.json",
                 results.dump(-1, ' ', false, Json::error_handler_t::replace));
    });
    if (cases[0].second->wants_report())
      draw_report(first.directory, "study");
    log::info(fmt::format("The results are in {}: see study.csv and report.html.",
                          first.directory.string()));
    return results;
  }
} // namespace saiga
