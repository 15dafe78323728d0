#pragma once

#include <saiga/base/system/stopwatch.h>
#include <saiga/simulation/case.h>

#include <map>

/// What the commands have in common.
namespace saiga
{
  /// The subsections that a run does not read, for Parameters::warn_of_unread().
  constexpr const char *sections_of_other_commands = "Study, Tracks, Calibration, Optimization";

  /// A case with its postprocessors, read on every rank. All ranks refuse it if one does.
  struct PreparedCase
  {
    explicit PreparedCase(const Parameters &parameters, const Conditions &conditions = {});

    /// The first time from @p time on at which a postprocessor expects to look.
    double
    next_look(double time) const;

    std::optional<Case>                                   setup;
    std::map<std::string, std::unique_ptr<Postprocessor>> postprocessors;
    bool                                                  wants_forecast, wants_estimate;
    double                                                checkpoint_interval;
  };

  /// The entries of summary.json that need no solving.
  Json
  describe(const Case &setup);

  /// The x and y of each corner of each loop, as the reports draw them.
  Json
  loops_of(const Outline &outline);

  /// plan.json: the rim and the lit path of the last layer, and the probes.
  void
  write_plan(const Case &setup);

  /// Collective. With an @p indent of -1, the file has one line.
  void
  write_json(const std::filesystem::path &name, const Json &content, int indent = 2);

  /// Such as "4.2 s" or "3 h 12 min".
  std::string
  in_words(double seconds);
} // namespace saiga
