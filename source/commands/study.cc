#include <saiga/base/output_file.h>
#include <saiga/base/ranks.h>
#include <saiga/base/text/strings.h>
#include <saiga/study/case_study.h>

#include <boost/algorithm/string/classification.hpp>

#include "output_folder.h"

namespace saiga
{
  namespace
  {
    /// The table of a case's first strategy has the case's name alone. The first case has none.
    std::string
    table_name(const std::string &case_name, const CaseStudy &study, const std::string &strategy)
    {
      std::string stem = "_" + strategy;
      std::replace_if(stem.begin(), stem.end(), boost::is_any_of(" /"), '_');
      return fmt::format("study{}{}.csv",
                         case_name.empty() ? "" : "_" + case_name,
                         strategy == study.strategies[0] ? "" : stem);
    }

    /// The runs of one strategy, at the last time.
    std::string
    table_of(const Json &result, const std::string &strategy)
    {
      const bool  has_volume = result["rows"][0].contains("volume_error");
      std::string table      = fmt::format(
        "basis,degree,cell_size_m,dofs,correction_K,point_error,wall_error,flux_residual,seconds{}\n",
        has_volume ? ",volume_error" : "");
      for (const Json &row : result["rows"])
        if (row["time_s"] == result["times"].back() && row["strategy"] == strategy)
          {
            const auto number = [&](const char *key) {
              return row[key].get<double>();
            };
            table += fmt::format("{},{},{:g},{:.0f},{:.9g},{:.5g},{:.5g},{:.5g},{:.3g}{}\n",
                                 row["basis"].get<std::string>(),
                                 row["degree"].get<int>(),
                                 number("cell_size_m"),
                                 number("dofs"),
                                 number("correction_K"),
                                 number("point_error"),
                                 number("wall_error"),
                                 number("flux_residual"),
                                 number("seconds"),
                                 has_volume ? fmt::format(",{:.5g}", number("volume_error")) : "");
          }
      return table;
    }
  } // namespace

  Json
  study(const Parameters &parameters, const UnfinishedRun unfinished)
  {
    std::vector<std::pair<std::string, std::unique_ptr<CaseStudy>>> cases;
    cases.emplace_back("", std::make_unique<CaseStudy>(parameters));
    for (const std::string &file : cases[0].second->more_cases)
      cases.emplace_back(std::filesystem::path(file).stem(),
                         std::make_unique<CaseStudy>(make_parameters(read_prm_file(file))));
    std::set<std::string> taken;
    for (const auto &[name, one] : cases)
      for (const std::string &strategy : one->strategies)
        if (const std::string table = table_name(name, *one, strategy); !taken.insert(table).second)
          refuse(parameters.place(name.empty() ? "Study/Refinements" : "Study/More cases"),
                 "two tables would be named {}. Rename the {}.",
                 table,
                 name.empty() ? "indicator" : "file of the case " + quote(name));

    const Case                     &first   = cases[0].second->setup();
    Json                            results = Json::array();
    std::vector<const Parameters *> all;
    all.reserve(cases.size());
    for (const auto &one : cases)
      all.push_back(&one.second->setup().parameters);
    OutputFolder folder(first.parameters, "study", unfinished, taken, all);
    folder.begin();
    for (const auto &[name, one] : cases)
      {
        results.emplace_back(one->run())["name"] = name;
        ranks::on_first([&, &name = name, &one = one] {
          for (const std::string &strategy : one->strategies)
            write_file(first.directory / table_name(name, *one, strategy),
                       table_of(results.back(), strategy));
        });
      }
    write_json(first.directory / "study.json", results, -1);
    folder.present("study.csv");
    return results;
  }
} // namespace saiga
